package org.segy.lab.faults;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.segy.lab.ServeProcess;
import org.segy.lab.calls.Receptionist;
import org.segy.lab.calls.SipText;

/** A gateway under mixed traffic, which is put through one fault after another. */
public final class Drill implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(90);

  private final Queue<String> violations = new ConcurrentLinkedQueue<>();
  private final Wiretap tap = new Wiretap(violations::add);
  private final Ledger ledger = new Ledger();
  private final Testbed bed;
  private final Traffic traffic;
  private final Saboteur saboteur;

  /**
   * How a fault went.
   *
   * @param failures the calls and key changes that failed
   * @param recovery from the end of the fault until every kind of traffic had succeeded again
   * @param violations empty if all that must hold did
   */
  public record Outcome(
      List<String> failures, Duration recovery, String remark, List<String> violations) {}

  /** Starts it all, and waits until each kind of traffic flows. */
  public Drill(Duration keyPeriod, Duration faultLength) throws Exception {
    bed = new Testbed(keyPeriod);
    traffic = new Traffic(bed, tap, ledger, violations::add);
    saboteur = new Saboteur(bed, traffic, faultLength);
    try {
      awaitService();
    } catch (IOException e) {
      close();
      throw e;
    }
    takeFailures(); // The GMS may have had its first NOTIFY ready before the gateway subscribed.
  }

  public Outcome endure(Fault fault) throws Exception {
    String remark = "";
    Duration recovery = PATIENCE;
    try {
      remark = saboteur.cause(fault);
      recovery = awaitService();
    } catch (IOException e) {
      violations.add(e.toString());
    }
    List<String> failures = takeFailures();
    failures.stream()
        .filter(
            failure ->
                fault.harm == Fault.Harm.NONE
                    || (fault.harm == Fault.Harm.NEW_WORK && failure.startsWith(Traffic.STANDING)))
        .forEach(violations::add);
    return new Outcome(failures, recovery, remark, takeViolations());
  }

  private Duration awaitService() throws Exception {
    long start = System.nanoTime();
    Supplier<List<Activity>> stuck =
        () -> traffic.activities().stream().filter(each -> !each.hasSucceededSince(start)).toList();
    try {
      await("service to resume", () -> stuck.get().isEmpty() && bed.isReady());
    } catch (IOException e) {
      List<String> causes =
          stuck.get().stream()
              .flatMap(each -> each.takeFailures().stream())
              .distinct()
              .limit(5)
              .toList();
      throw new IOException("service did not resume for " + stuck.get() + ": " + causes, e);
    }
    return Duration.ofNanos(System.nanoTime() - start);
  }

  /** Holds the traffic, and does something with the gateway at rest. */
  public <T> T atRest(Callable<T> task) throws Exception {
    traffic.activities().forEach(Activity::suspend);
    try {
      return task.call();
    } finally {
      traffic.activities().forEach(Activity::resume);
    }
  }

  /** Compares the store with all that peers have seen, and reads the logs. Empty if all is well. */
  public List<String> audit() throws Exception {
    violations.addAll(atRest(() -> ledger.losses(bed)));
    SipText.find("^(.*\\n\\tat .*)", bed.service.log() + bed.holder.log())
        .ifPresent(trace -> violations.add("a log has a stack trace: " + trace));
    return takeViolations();
  }

  public ServeProcess gateway() {
    return bed.service;
  }

  public ServeProcess keyHolder() {
    return bed.holder;
  }

  /** How many calls have reached a peer. */
  public long calls() {
    return bed.sites().stream().mapToLong(Receptionist::invites).sum();
  }

  public long groupKeys() {
    return ledger.groupKeys();
  }

  /** How many protected packets have been checked. */
  public long packets() {
    return tap.packets();
  }

  private List<String> takeFailures() {
    return traffic.activities().stream().flatMap(each -> each.takeFailures().stream()).toList();
  }

  private List<String> takeViolations() {
    return Stream.generate(violations::poll).takeWhile(Objects::nonNull).distinct().toList();
  }

  static void await(String what, Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!condition.call()) {
      require(System.nanoTime() - deadline < 0, "waited in vain for " + what);
      Thread.sleep(100);
    }
  }

  static void require(boolean condition, String otherwise) throws IOException {
    if (!condition) {
      throw new IOException(otherwise);
    }
  }

  @Override
  public void close() {
    traffic.close();
    bed.close();
  }
}
