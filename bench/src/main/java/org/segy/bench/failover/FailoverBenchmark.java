package org.segy.bench.failover;

import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.segy.gateway.runtime.Workers;
import org.segy.lab.calls.Line;
import org.segy.lab.calls.Site;
import org.segy.lab.groups.GroupServer;
import org.segy.lab.groups.Subscriber;
import org.segy.lab.pool.Callers;
import org.segy.lab.pool.Node;
import org.segy.lab.pool.Pair;
import org.segy.lab.pool.PatchedCall;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;

/**
 * Ends the owner of a pair under traffic, in turn by a kill and by a freeze, which like a power cut
 * closes no connection. For comparison, it also times the dead node's restart.
 */
public final class FailoverBenchmark {
  private static final int ROUNDS = 6;
  private static final Duration BETWEEN_CALLS = Duration.ofMillis(100);
  private static final Duration BEFORE = Duration.ofSeconds(5);
  private static final Duration AFTER = Duration.ofSeconds(8);

  /** A call that takes longer has waited for the dead node. */
  private static final Duration PROMPT = Duration.ofMillis(900);

  private static final String GROUP = Pair.POLICE_GROUP;

  private final Pair pair;
  private final TransportedKey gmk = TransportedKey.random(KeyType.GMK, new SecureRandom());
  private final ExecutorService watchers = Executors.newCachedThreadPool(Workers.daemons("watch"));

  private FailoverBenchmark(Pair pair) {
    this.pair = pair;
  }

  public static void main(String[] arguments) throws Exception {
    try (Pair pair = new Pair()) {
      new FailoverBenchmark(pair).run();
    }
  }

  private void run() throws Exception {
    pair.nodes.forEach(node -> node.gateway().asInstalled());
    pair.policeGms.put(GROUP, gmk, GroupServer.about(KeyType.GMK, GROUP));
    CompletableFuture<PatchedCall> first = PatchedCall.next(pair);
    pair.start();
    first.get().close();
    System.out.println(
        "Seconds until    calls    patch  home GMS  subscriber   a restart   calls failed");
    double slowest = 0;
    for (int round = 0; round < ROUNDS; round++) {
      slowest = Math.max(slowest, round(round % 2 == 0 ? "KILL" : "STOP"));
    }
    System.out.printf(
        "failover: %.1f s to recover, the slowest of %d (target: 5)%n", slowest, ROUNDS);
  }

  private double round(String signal) throws Exception {
    Node owner = pair.owner();
    Site fire = pair.fire.site();
    pair.straightTo(owner, fire);
    Subscriber member = subscribe(fire);
    pair.viaDispatcher(fire);
    Line homeDialog = pair.policeGms.awaitWatcher(GROUP).line();

    Callers callers = new Callers(pair, BETWEEN_CALLS);
    Thread.sleep(BEFORE.toMillis());
    CompletableFuture<PatchedCall> next = PatchedCall.next(pair);
    long death = System.nanoTime();
    owner.signal(signal);
    Future<Double> patch = time(death, () -> requireSpeech(next.get()));
    Future<Double> home = time(death, () -> awaitAnotherDialog(homeDialog));
    Future<Double> subscriber = time(death, () -> resubscribeWhenTold(member, fire));
    Thread.sleep(AFTER.toMillis());
    callers.close();

    List<Callers.Attempt> attempts = callers.since(death - PROMPT.toNanos());
    double calls = seconds(lastDisturbed(attempts, death) - death);
    List<Double> times = List.of(calls, patch.get(), home.get(), subscriber.get());
    owner.service().kill();
    long stopped = System.nanoTime();
    pair.startNodes();
    System.out.printf(
        "%-13s %8.1f %8.1f %9.1f %11.1f %11.1f %8d of %d%n",
        signal.equals("KILL") ? "kill -9" : "freeze",
        times.get(0),
        times.get(1),
        times.get(2),
        times.get(3),
        seconds(System.nanoTime() - stopped),
        attempts.stream().filter(call -> call.failure().isPresent()).count(),
        attempts.size());
    return Collections.max(times);
  }

  /** When the last call that was slow got through, or the last that failed was dialled. */
  private static long lastDisturbed(List<Callers.Attempt> attempts, long death) {
    return attempts.stream()
        .filter(
            call ->
                call.failure().isPresent() || call.settled() - call.dialled() > PROMPT.toNanos())
        .mapToLong(call -> call.failure().isPresent() ? call.dialled() : call.settled())
        .reduce(death, Math::max);
  }

  private void requireSpeech(PatchedCall patch) throws IOException {
    try (patch) {
      if (!patch.carriesSpeechUnder(gmk)) {
        throw new IOException("the patch carries the wrong speech");
      }
    }
  }

  private void awaitAnotherDialog(Line old) throws IOException, InterruptedException {
    while (pair.policeGms.awaitWatcher(GROUP).line().equals(old)) {
      Thread.sleep(10);
    }
  }

  private void resubscribeWhenTold(Subscriber member, Site site)
      throws IOException, InterruptedException {
    String state;
    do {
      state = member.awaitNotify().header("Subscription-State");
    } while (!state.startsWith("terminated"));
    subscribe(site).subscribe(0);
  }

  private Subscriber subscribe(Site site) throws IOException, InterruptedException {
    Subscriber member = Subscriber.member(site, site.uri("member"), GROUP).start();
    member.awaitKey(held -> held.key().sameAs(gmk));
    return member;
  }

  @FunctionalInterface
  private interface Wait {
    void run() throws Exception;
  }

  private Future<Double> time(long since, Wait wait) {
    return watchers.submit(
        () -> {
          wait.run();
          return seconds(System.nanoTime() - since);
        });
  }

  private static double seconds(long nanos) {
    return nanos / 1e9;
  }
}
