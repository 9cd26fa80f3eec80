package org.segy.bench.fanout;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.segy.bench.Samples;
import org.segy.bench.rewrap.WolfSslFanOut;
import org.segy.gateway.policy.Group;
import org.segy.lab.Agency;
import org.segy.lab.DevGateway;
import org.segy.lab.ServeProcess;
import org.segy.lab.calls.Handset;
import org.segy.lab.calls.SipText;
import org.segy.lab.calls.Site;
import org.segy.lab.calls.Station;
import org.segy.lab.groups.GroupServer;
import org.segy.lab.groups.Subscriber;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;

/**
 * {@code bench/run fanout [LARGEST]}. The service runs in its own process, with a heap of 512 MB.
 * Private calls are set up through it during each fan-out but the last, during which wolfSSL is
 * timed.
 */
public final class FanOutBenchmark {
  private static final String GROUP = "sip:all@police.example";
  private static final String LIVE = "sip:live@police.example";
  private static final String POLICY =
      """
      routes: [{from: police, to: fire, allow: [private-call, group-key]}]
      groups:
        sip:all@police.example: {home: police, members: "sip:unit-*@fire.example"}
        sip:live@police.example: {home: police, members: "sip:unit-*@fire.example"}
      """;
  private static final int WARM_UP = 3000;
  private static final int HEADLINE = 3000;
  private static final Duration BETWEEN_CALLS = Duration.ofMillis(500);

  private final SecureRandom random = new SecureRandom();
  private final KeyParameters about = GroupServer.about(KeyType.GMK, GROUP);
  private final Site police;
  private final Site fire;
  private final ServeProcess service;
  private final WolfSslFanOut wolf;

  /** Brings the key to every member, and returns the check of a few, which is not timed. */
  @FunctionalInterface
  private interface FanOut {
    Callable<Boolean> run(TransportedKey gmk) throws Exception;
  }

  private FanOutBenchmark(Site police, Site fire, ServeProcess service, WolfSslFanOut wolf) {
    this.police = police;
    this.fire = fire;
    this.service = service;
    this.wolf = wolf;
  }

  public static void main(String[] arguments) throws Exception {
    int largest = arguments.length == 0 ? Group.MAX_MEMBERS : Integer.parseInt(arguments[0]);
    Path directory = Files.createTempDirectory("segy-fanout");
    try (Site police = Site.mc(new Agency("police"), new Station("127.0.0.2", "tcp"));
        Site fire = Site.mc(new Agency("fire"), new Station("127.0.0.3", "tcp"));
        WolfSslFanOut wolf = new WolfSslFanOut()) {
      String fast = "    max-rate: 100000\n";
      DevGateway gateway = new DevGateway(directory).asInstalled();
      gateway.configure(
          "peers:\n" + police.enrol(directory) + fast + fire.enrol(directory) + fast + POLICY);
      try (ServeProcess service = gateway.serve()) {
        police.join(gateway, service);
        fire.join(gateway, service);
        new FanOutBenchmark(police, fire, service, wolf).run(largest);
      }
    } finally {
      DevGateway.delete(directory);
    }
  }

  private void run(int largest) throws Exception {
    System.out.printf(
        "%-22s %7s %8s %14s %6s %12s %9s%n",
        "", "members", "seconds", "CPU ms/member", "calls", "slowest ms", "heap MB");
    measure("warm-up", WARM_UP, true, gmk -> byHttps(gmk, WARM_UP));
    for (int members : List.of(300, 3000, 30_000)) {
      if (members <= largest) {
        measure("POST /v1/rewrap", members, true, gmk -> byHttps(gmk, members));
      }
    }
    bySip(Math.min(largest, HEADLINE));
    double ours = measure("POST, with no calls", HEADLINE, false, gmk -> byHttps(gmk, HEADLINE));
    System.out.printf(
        Locale.ROOT,
        "%nCPU per member: %.2f ms, and wolfSSL's %.2f ms%nratio %.3f%n",
        ours,
        wolf.millisPerMember(),
        ours / wolf.millisPerMember());
  }

  private Callable<Boolean> byHttps(TransportedKey gmk, int count) throws Exception {
    Agency agency = police.agency();
    String[] members =
        IntStream.range(0, count).mapToObj(i -> fire.uri("unit-" + i)).toArray(String[]::new);
    byte[] message =
        agency.send(agency.groupServer(), members[0], police.gatewayKms(), gmk, Optional.of(about));
    List<byte[]> messages = service.client(agency.tls()).rewrap(message, members).messages();
    return () ->
        messages.size() == count
            && fire.agency()
                .receive(
                    messages.get(count - 1),
                    agency.groupServer(),
                    fire.gatewayKms(),
                    members[count - 1])
                .key()
                .sameAs(gmk);
  }

  private void bySip(int count) throws Exception {
    GroupServer gms = new GroupServer(police);
    List<Subscriber> members = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      members.add(Subscriber.member(fire, fire.uri("unit-" + i), LIVE).start());
    }
    for (Subscriber member : members) {
      member.awaitNotify();
    }
    measure(
        "NOTIFY to subscribers",
        count,
        true,
        gmk -> {
          gms.put(LIVE, gmk, GroupServer.about(KeyType.GMK, LIVE)).announce(LIVE);
          SipText first = members.get(0).awaitNotify();
          for (Subscriber member : members.subList(1, count)) {
            if (!member.awaitNotify().body().contains(gmk.id().toString())) {
              throw new IOException("a NOTIFY lacks the key");
            }
          }
          return () -> members.get(0).open(first).get(0).key().sameAs(gmk);
        });
  }

  /** Prints a row, and returns the service's CPU time for a member, the calls' share included. */
  private double measure(String name, int members, boolean withCalls, FanOut fanOut)
      throws Exception {
    Samples calls = new Samples();
    int callCount = 0;
    double heap = 0;
    ExecutorService thread = Executors.newSingleThreadExecutor();
    try (TransportedKey gmk = TransportedKey.random(KeyType.GMK, random)) {
      Duration cpuBefore = cpu();
      long start = System.nanoTime();
      CompletableFuture<Long> ended = new CompletableFuture<>();
      var check =
          thread.submit(
              () -> {
                try {
                  return fanOut.run(gmk);
                } finally {
                  ended.complete(System.nanoTime());
                }
              });
      while (!isDone(ended, callCount == 0 ? Duration.ofMillis(200) : BETWEEN_CALLS)) {
        if (withCalls) {
          calls.add(call());
          callCount++;
          heap = Math.max(heap, service.metric("jvm_memory_used_bytes", "area=\"heap\""));
        } else {
          wolf.sample();
        }
      }
      double perMember = cpu().minus(cpuBefore).toNanos() / 1e6 / members;
      if (!check.get().call()) {
        throw new IOException("a member got another key");
      }
      System.out.printf(
          Locale.ROOT,
          "%-22s %7d %8.1f %14.2f",
          name,
          members,
          (ended.get() - start) / 1e9,
          perMember);
      if (callCount > 0) {
        System.out.printf(
            Locale.ROOT, " %6d %12.0f %9.0f", callCount, calls.quantile(1) / 1e6, heap / (1 << 20));
      }
      System.out.println();
      return perMember;
    } finally {
      thread.shutdownNow();
    }
  }

  private static boolean isDone(CompletableFuture<Long> work, Duration wait) throws Exception {
    try {
      work.get(wait.toMillis(), TimeUnit.MILLISECONDS);
      return true;
    } catch (TimeoutException e) {
      return false;
    }
  }

  /** Nanoseconds from dialling until the answer, the handsets' own cryptography included. */
  private long call() throws IOException, InterruptedException {
    long start = System.nanoTime();
    try (Handset caller = police.handset(police.uri("car-7"), fire.uri("chief")).dial();
        Handset callee = fire.ringing().answer(200)) {
      if (caller.awaitOutcome().status() != 200
          || !callee.keys().pck().sameAs(caller.keys().pck())) {
        throw new IOException("a private call failed");
      }
      long time = System.nanoTime() - start;
      caller.hangUp();
      callee.awaitEnd("BYE");
      return time;
    }
  }

  private Duration cpu() {
    return ProcessHandle.of(service.pid())
        .flatMap(process -> process.info().totalCpuDuration())
        .orElseThrow();
  }
}
