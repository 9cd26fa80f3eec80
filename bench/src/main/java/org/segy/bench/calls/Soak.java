package org.segy.bench.calls;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.segy.lab.faults.Drill;
import org.segy.lab.faults.Fault;

/**
 * {@code bench/run soak [MINUTES]}. The processes are killed first, so that the same two then run
 * for the whole time, through rounds of every other fault, and a leak has time to show.
 */
public final class Soak {
  private static final int KILLS = 3;
  private static final Duration KEY_PERIOD = Duration.ofMinutes(1);
  private static final Duration FAULT_LENGTH = Duration.ofSeconds(5);

  /** What comes and goes at rest: compiler threads, a connection or two, caches and classes. */
  private static final int THREAD_SLACK = 8;

  private static final int SOCKET_SLACK = 4;
  private static final double HEAP_SLACK_MEGABYTES = 4;

  private final Drill drill;
  private final List<String> violations = new ArrayList<>();
  private final long start = System.nanoTime();
  private int faults;

  private record Rest(Footprint gateway, Footprint keyHolder, double dialogs) {}

  private Soak(Drill drill) {
    this.drill = drill;
  }

  public static void main(String[] arguments) throws Exception {
    if (arguments.length > 1 || (arguments.length == 1 && !arguments[0].matches("\\d{1,4}"))) {
      System.err.println("Usage: bench/run soak [MINUTES]");
      System.exit(2);
    }
    Duration length = Duration.ofMinutes(arguments.length == 0 ? 30 : Long.parseLong(arguments[0]));
    boolean passed;
    try (Drill drill = new Drill(KEY_PERIOD, FAULT_LENGTH)) {
      passed = new Soak(drill).run(length);
    }
    System.exit(passed ? 0 : 1);
  }

  private boolean run(Duration length) throws Exception {
    for (int i = 0; i < KILLS; i++) {
      endure(Stream.of(Fault.values()).filter(Fault::restartsAProcess).toList());
    }
    long end = System.nanoTime() + length.toNanos();
    List<Fault> round = Stream.of(Fault.values()).filter(each -> !each.restartsAProcess()).toList();
    endure(round);
    Rest first = rest();
    for (int i = 0; System.nanoTime() - end < 0; i++) {
      endure(List.of(round.get(i % round.size())));
    }
    compare(first, rest());
    report(drill.audit());
    System.out.printf(
        "soak: %d violations in %d min, with %d faults, %,d calls, %,d group keys and %,d protected packets%n",
        violations.size(),
        elapsed().toMinutes(),
        faults,
        drill.calls(),
        drill.groupKeys(),
        drill.packets());
    return violations.isEmpty();
  }

  private void endure(List<Fault> chosen) throws Exception {
    for (Fault fault : chosen) {
      Drill.Outcome outcome = drill.endure(fault);
      faults++;
      System.out.printf(
          "%5d s  %-18s %4d failed, resumed in %5.1f s, %s  %s%n",
          elapsed().toSeconds(),
          fault,
          outcome.failures().size(),
          outcome.recovery().toMillis() / 1e3,
          Footprint.loadAverage(),
          outcome.remark());
      report(outcome.violations());
    }
  }

  private Rest rest() throws Exception {
    Rest rest =
        drill.atRest(
            () -> {
              Footprint.awaitTransactions();
              return new Rest(
                  Footprint.of(drill.gateway()),
                  Footprint.of(drill.keyHolder()),
                  drill.gateway().metric("segy_sip_dialogs"));
            });
    System.out.printf(
        "%5d s  at rest: gateway    %s, %.0f dialogs%n%16s key holder %s%n",
        elapsed().toSeconds(), rest.gateway(), rest.dialogs(), "", rest.keyHolder());
    return rest;
  }

  private void compare(Rest first, Rest last) {
    if (last.dialogs() > first.dialogs() || hasGrown(first.gateway(), last.gateway())) {
      report(List.of("the gateway has grown"));
    }
    if (hasGrown(first.keyHolder(), last.keyHolder())) {
      report(List.of("the key holder has grown"));
    }
  }

  private static boolean hasGrown(Footprint first, Footprint last) {
    return last.heapMegabytes() > first.heapMegabytes() + HEAP_SLACK_MEGABYTES
        || last.threads() > first.threads() + THREAD_SLACK
        || last.sockets() > first.sockets() + SOCKET_SLACK;
  }

  private void report(List<String> found) {
    found.forEach(violation -> System.out.println("         VIOLATION: " + violation));
    violations.addAll(found);
  }

  private Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - start);
  }
}
