package org.segy.mikeysakke.math;

import java.util.List;

/**
 * A group of prime order, written additively, as a {@link Comb} needs it. No operation branches on
 * a value or has an exceptional case.
 *
 * <p>A <em>point</em> is an array of projective coordinates, and is updated in place. An
 * <em>addend</em> is a point in the normalised form that is cheapest to add. Both belong to the
 * group's field, and are erased with it.
 */
public interface Group {
  Field field();

  /** A new point. */
  long[][] neutral();

  void twice(long[][] point);

  /** Adds the addend to the point, or subtracts it if the mask is true. */
  void add(long[][] point, long[][] addend, long subtract);

  /** Normalises points with one inversion, using them up. None may be neutral. */
  List<long[][]> toAddends(List<long[][]> points);

  default long[][] copyOf(long[][] point) {
    long[][] copy = new long[point.length][];
    for (int i = 0; i < copy.length; i++) {
      copy[i] = field().copyOf(point[i]);
    }
    return copy;
  }
}
