package org.segy.bench.timing;

import java.util.Random;
import org.segy.bench.Cpu;
import org.segy.bench.Samples;

/**
 * Times an operation on a fixed secret against random ones, in random order, and compares the two
 * by Welch's t-test: Reparaz, Balasch and Verbauwhede, "Dude, is my code constant time?" (2017).
 */
record Experiment(String name, int measurements, Subject subject) {
  /** Slow outliers hide a small difference, so the test is repeated without them. */
  private static final double[] FRACTIONS_KEPT = {0.25, 0.5, 0.75, 0.9, 0.99};

  /** Inputs are made in batches, so that making one leaves no trace in its own measurement. */
  private static final int BATCH = 50;

  /** Sets up one run. It should allocate alike for both kinds of secret. */
  interface Subject {
    Operation with(Secrets secrets) throws Exception;
  }

  interface Operation {
    Object run() throws Exception;
  }

  /** The largest |t| of the repeated tests, and the median time. */
  record Result(double t, double medianMicros) {}

  /** Keeps the compiler from discarding the work. */
  @SuppressWarnings("unused")
  private static volatile Object sink = "";

  Result run(Random random) throws Exception {
    measure(random, new boolean[measurements / 4]);
    boolean[] fixed = new boolean[measurements];
    long[] nanos = measure(random, fixed);
    Samples all = new Samples();
    for (long sample : nanos) {
      all.add(sample);
    }
    double t = 0;
    for (double kept : FRACTIONS_KEPT) {
      t = Math.max(t, Math.abs(Welch.t(nanos, fixed, all.quantile(kept))));
    }
    return new Result(t, all.quantile(0.5) / 1e3);
  }

  /** Fills in which kind of secret each measurement had. */
  private long[] measure(Random random, boolean[] fixed) throws Exception {
    long[] nanos = new long[fixed.length];
    Operation[] batch = new Operation[BATCH];
    for (int first = 0; first < fixed.length; first += BATCH) {
      int count = Math.min(BATCH, fixed.length - first);
      for (int i = 0; i < count; i++) {
        fixed[first + i] = random.nextBoolean();
        batch[i] = subject.with(new Secrets(random, fixed[first + i]));
      }
      for (int i = 0; i < count; i++) {
        long start = Cpu.ofThisThread();
        sink = batch[i].run();
        nanos[first + i] = Cpu.ofThisThread() - start;
      }
    }
    return nanos;
  }
}
