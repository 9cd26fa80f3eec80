package org.segy.gateway.runtime;

import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Named conditions, none of which may block. Thread-safe. */
public final class Checks {
  private final Map<String, BooleanSupplier> checks = new ConcurrentHashMap<>();
  private final Map<String, Supplier<String>> causes = new ConcurrentHashMap<>();

  /**
   * Conditions that only a restart can mend. The loss of a token or a peer is never one, because a
   * restart would end calls that could have gone on.
   */
  public static Checks ofLiveness() {
    Checks checks = new Checks();
    checks.add("locks", () -> ManagementFactory.getThreadMXBean().findDeadlockedThreads() == null);
    return checks;
  }

  public void add(String name, BooleanSupplier check) {
    checks.put(name, check);
  }

  /** With a way to ask why it fails, which may block. */
  public void add(String name, BooleanSupplier check, Supplier<String> cause) {
    causes.put(name, cause);
    add(name, check);
  }

  /** For operators only: it may name files and devices. */
  public String cause(String name) {
    return causes.getOrDefault(name, () -> "the log has the cause").get();
  }

  /** Whether each passes now, in the order of their names. */
  public Map<String, Boolean> results() {
    Map<String, Boolean> results = new TreeMap<>();
    checks.forEach((name, check) -> results.put(name, check.getAsBoolean()));
    return results;
  }

  public List<String> failing() {
    return results().entrySet().stream()
        .filter(result -> !result.getValue())
        .map(Map.Entry::getKey)
        .toList();
  }
}
