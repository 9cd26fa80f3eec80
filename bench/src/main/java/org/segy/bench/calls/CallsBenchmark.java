package org.segy.bench.calls;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.segy.bench.Samples;
import org.segy.gateway.runtime.Workers;
import org.segy.lab.ServeProcess;
import org.segy.lab.calls.Conversation;

/** The set-up time of keyed private calls, through the gateway and without it, in turns. */
public final class CallsBenchmark {
  private static final int PER_SECOND = 20;
  private static final int CALLS_IN_A_TURN = 200;
  private static final int TURNS = 2;

  /** More than can have pairing tables, so that most calls take the slow path. */
  private static final int USERS = 200;

  private final ExecutorService callers = Executors.newCachedThreadPool(Workers.daemons("caller"));

  private CallsBenchmark() {}

  public static void main(String[] arguments) throws Exception {
    try (TwoAgencies direct = new TwoAgencies().joinDirectly();
        TwoAgencies gated = new TwoAgencies()) {
      new CallsBenchmark().compare(direct, gated);
    }
  }

  private void compare(TwoAgencies direct, TwoAgencies gated) throws Exception {
    direct.issueKeys(USERS);
    gated.issueKeys(USERS);
    warmUp(direct);
    ServeProcess service = gated.joinByGateway("same");
    long first = call(gated, 0, System.nanoTime());
    warmUp(gated);

    Samples without = new Samples();
    Samples with = new Samples();
    Duration before = cpu(service);
    for (int turn = 0; turn < TURNS; turn++) {
      run(direct, without);
      run(gated, with);
    }
    double cpuPerCall = cpu(service).minus(before).toMillis() / (double) (TURNS * CALLS_IN_A_TURN);

    System.out.println("Set-up time, ms      p50     p95     p99");
    print("direct", without);
    print("through segy", with);
    System.out.printf(
        "The first call after the start, with its TLS handshakes: %.0f ms%n", first / 1e6);
    System.out.printf(
        "The gateway's CPU for a whole call: %.1f ms; %s%n", cpuPerCall, Footprint.loadAverage());
    System.out.printf(
        "calls: %.1f ms added at p95, at %d calls a second (target: under 60)%n",
        (with.quantile(0.95) - without.quantile(0.95)) / 1e6, PER_SECOND);
  }

  private static void warmUp(TwoAgencies agencies) throws IOException, InterruptedException {
    for (int user = 0; user < USERS; user++) {
      call(agencies, user, System.nanoTime());
    }
  }

  /** Each call is timed from when it was due, so one that is held up cannot excuse the next. */
  private void run(TwoAgencies agencies, Samples samples) throws Exception {
    List<Future<Long>> calls = new ArrayList<>();
    long start = System.nanoTime();
    for (int i = 0; i < CALLS_IN_A_TURN; i++) {
      int user = i % USERS;
      long due = start + i * 1_000_000_000L / PER_SECOND;
      TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
      calls.add(callers.submit(() -> call(agencies, user, due)));
    }
    for (Future<Long> call : calls) {
      samples.add(call.get());
    }
  }

  private static long call(TwoAgencies agencies, int user, long due)
      throws IOException, InterruptedException {
    try (Conversation call = agencies.connect(user)) {
      long taken = System.nanoTime() - due;
      TwoAgencies.requireSpeech(call);
      call.hangUp();
      return taken;
    }
  }

  private static Duration cpu(ServeProcess service) {
    return ProcessHandle.of(service.pid()).orElseThrow().info().totalCpuDuration().orElseThrow();
  }

  private static void print(String name, Samples samples) {
    System.out.printf(
        "%-16s %7.1f %7.1f %7.1f%n",
        name, samples.medianMillis(), samples.quantile(0.95) / 1e6, samples.quantile(0.99) / 1e6);
  }
}
