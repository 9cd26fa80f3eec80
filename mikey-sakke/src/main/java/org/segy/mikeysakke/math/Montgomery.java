package org.segy.mikeysakke.math;

import static org.segy.mikeysakke.math.Limbs.BITS;
import static org.segy.mikeysakke.math.Limbs.MASK;

import java.util.Arrays;

/**
 * The Montgomery product ab/R, where nearly all the time goes. One thread owns an instance.
 *
 * <p>Java has no carry flag, so columns are left to grow into the six spare bits of each long.
 * Factors are shifted left by three bits each, which makes the two halves of their 128-bit product
 * part exactly at a limb. They are never negative: until it is compiled, {@link Math#multiplyHigh}
 * of Java 17 branches on the sign.
 */
final class Montgomery {
  private static final int SHIFT = (Long.SIZE - BITS) / 2;

  /** A row adds four limbs to each column, and an unsigned long holds 64. */
  private static final int ROWS_BETWEEN_CARRIES = 15;

  private final Modulus modulus;
  private final long[] m;
  private final long[] x;
  private final long[] y;
  private final long[] columns;

  Montgomery(Modulus modulus) {
    this.modulus = modulus;
    m = modulus.limbs.clone();
    Arrays.setAll(m, i -> m[i] << SHIFT);
    x = new long[modulus.size];
    y = new long[modulus.size];
    columns = new long[modulus.size];
  }

  /** The result is from 0 to 2m. */
  void multiply(long[] out, long[] a, long[] b) {
    load(a, b);
    for (int row = 0; row < y.length; row++) {
      if (row == ROWS_BETWEEN_CARRIES) {
        carryInto(columns);
      }
      addRow(y[row]);
    }
    carryInto(out);
  }

  private void load(long[] a, long[] b) {
    long[] offset = modulus.offset;
    long carryA = 0;
    long carryB = 0;
    for (int i = 0; i < x.length; i++) {
      carryA = (carryA >> BITS) + a[i] + offset[i];
      carryB = (carryB >> BITS) + b[i] + offset[i];
      x[i] = (carryA & MASK) << SHIFT;
      y[i] = (carryB & MASK) << SHIFT;
      columns[i] = 0;
    }
  }

  /** Adds x times the digit, and the multiple of m that clears the lowest column, and drops it. */
  private void addRow(long digit) {
    long lowest = columns[0] + low(x[0], digit);
    long k = ((lowest * modulus.negatedInverse) & MASK) << SHIFT;
    long carry = ((lowest + low(m[0], k)) >>> BITS) + high(x[0], digit) + high(m[0], k);
    for (int i = 1; i < x.length; i++) {
      columns[i - 1] = columns[i] + low(x[i], digit) + low(m[i], k) + carry;
      carry = high(x[i], digit) + high(m[i], k);
    }
    columns[x.length - 1] = carry;
  }

  private void carryInto(long[] out) {
    long carry = 0;
    for (int i = 0; i < out.length; i++) {
      carry = (carry >>> BITS) + columns[i];
      out[i] = carry & MASK;
    }
  }

  private static long low(long a, long b) {
    return (a * b) >>> (2 * SHIFT);
  }

  private static long high(long a, long b) {
    return Math.multiplyHigh(a, b);
  }

  void erase() {
    Arrays.fill(x, 0);
    Arrays.fill(y, 0);
    Arrays.fill(columns, 0);
  }
}
