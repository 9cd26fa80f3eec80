package org.segy.bench.timing;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Welch's t statistic: how many standard errors apart the means of two classes are. */
final class Welch {
  private Welch() {}

  /** Leaves out samples above the ceiling. Infinite if that leaves out nearly all of one class. */
  static double t(long[] samples, boolean[] inFirst, long ceiling) {
    double[] first = select(samples, inFirst, true, ceiling);
    double[] second = select(samples, inFirst, false, ceiling);
    if (first.length < 2 || second.length < 2) {
      return Double.POSITIVE_INFINITY;
    }
    return (mean(first) - mean(second)) / Math.sqrt(varianceOfMean(first) + varianceOfMean(second));
  }

  private static double[] select(long[] samples, boolean[] inFirst, boolean first, long ceiling) {
    return IntStream.range(0, samples.length)
        .filter(i -> inFirst[i] == first && samples[i] <= ceiling)
        .mapToDouble(i -> (double) samples[i])
        .toArray();
  }

  private static double mean(double[] values) {
    return Arrays.stream(values).average().orElseThrow();
  }

  private static double varianceOfMean(double[] values) {
    double mean = mean(values);
    double squares = Arrays.stream(values).map(value -> (value - mean) * (value - mean)).sum();
    return squares / (values.length - 1) / values.length;
  }
}
