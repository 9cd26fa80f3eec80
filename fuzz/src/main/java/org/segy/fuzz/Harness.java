package org.segy.fuzz;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What Jazzer calls: it gives one input to one target, and judges the outcome. */
public final class Harness {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  /** CPU time, since a busy machine can hold up any input. */
  private static final Duration BUDGET = Duration.ofSeconds(2);

  private static @Nullable Target<?> chosen;

  private Harness() {}

  public static void fuzzerInitialize(String[] arguments) throws Exception {
    chosen = Targets.named(arguments[0]);
    for (byte[] seed : chosen.seeds()) {
      accepts(chosen, seed); // Loading and instrumenting classes is charged to no input.
    }
  }

  public static void fuzzerTestOneInput(byte[] input) throws Exception {
    long start = THREADS.getCurrentThreadCpuTime();
    accepts(Objects.requireNonNull(chosen), input);
    Target.require(
        THREADS.getCurrentThreadCpuTime() - start < BUDGET.toNanos(), "an input takes under 2 s");
  }

  /** False if the input is properly refused. A finding is thrown. */
  static <T> boolean accepts(Target<T> target, byte[] input) throws Exception {
    T parsed;
    try {
      parsed = target.parse(input);
    } catch (Exception e) {
      if (!target.refusal().isInstance(e)) {
        throw e;
      }
      String cause = Objects.requireNonNullElse(e.getMessage(), "");
      Target.require(!cause.isBlank(), "a refusal names its cause");
      Target.require(cause.chars().noneMatch(Character::isISOControl), "a refusal is one line");
      return false;
    }
    target.check(parsed);
    return true;
  }
}
