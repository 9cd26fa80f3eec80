package org.segy.mikeysakke.math;

import static org.segy.mikeysakke.math.Limbs.BITS;
import static org.segy.mikeysakke.math.Limbs.MASK;

import java.util.Arrays;

/**
 * The Montgomery product (xy + km)/R, where nearly all the time goes. One thread owns an instance.
 *
 * <p>Winograd's inner-product identity halves the number of limb products:
 *
 * <pre>
 *   x[j] y[i] + m[j] k[i]  =  (x[j] + k[i]) (m[j] + y[i])  -  x[j] m[j]  -  y[i] k[i]
 * </pre>
 *
 * <p>With n limbs of radix B, and W the sum of (x[i] m[i] + y[i] k[i]) B^i, the last two terms come
 * to C = -W (1 + B + ... + B^(n-1)) in all. As C = BC - W + B^n W, each limb of this correction
 * follows from the one before.
 *
 * <p>Java has no carry flag, so columns grow into the six spare bits of each long. Factors are
 * shifted left by three bits each, so that the halves of their 128-bit product part exactly at a
 * limb. They are never negative: Java 17's {@link Math#multiplyHigh} branches on the sign until it
 * is fully compiled.
 */
final class Montgomery {
  private static final int SHIFT = (Long.SIZE - BITS) / 2;

  /** A row adds less than five limbs to a column, and an unsigned long holds 64. */
  private static final int ROWS_BETWEEN_CARRIES = 12;

  private final Modulus modulus;
  private final long[] m;
  private final long[] x;
  private final long[] y;
  private final long[] w;
  private final long[] columns;

  /** The latest limb of C, plus its carry. */
  private long correction;

  Montgomery(Modulus modulus) {
    this.modulus = modulus;
    m = modulus.limbs.clone();
    Arrays.setAll(m, i -> m[i] << SHIFT);
    x = new long[modulus.size];
    y = new long[modulus.size];
    w = new long[modulus.size + 1];
    columns = new long[modulus.size];
  }

  /** The result is from 0 to 2m. */
  void multiply(long[] out, long[] a, long[] b) {
    load(a, b);
    for (int row = 0; row < y.length; row++) {
      if (row == ROWS_BETWEEN_CARRIES) {
        carry();
      }
      addRow(row);
    }
    finish(out);
  }

  private void load(long[] a, long[] b) {
    long[] offset = modulus.offset;
    long carryA = 0;
    long carryB = 0;
    long carryW = 0;
    for (int i = 0; i < x.length; i++) {
      carryA = (carryA >> BITS) + a[i] + offset[i];
      carryB = (carryB >> BITS) + b[i] + offset[i];
      long limb = (carryA & MASK) << SHIFT;
      x[i] = limb;
      y[i] = (carryB & MASK) << SHIFT;
      w[i] = low(limb, m[i]) + carryW;
      carryW = high(limb, m[i]);
      columns[i] = 0;
    }
    w[x.length] = carryW;
    correction = 0;
  }

  /** Adds x y[i], and the multiple m k[i] that clears the lowest column, and drops that column. */
  private void addRow(int i) {
    long digit = y[i];
    long withoutK = columns[0] + correction - w[i] + low(x[0], m[0] + digit);
    long k = ((withoutK * modulus.negatedInverse) & MASK) << SHIFT;
    w[i] += low(digit, k);
    w[i + 1] += high(digit, k);

    long lowest = columns[0] + nextCorrection(-w[i]) + low(x[0] + k, m[0] + digit);
    long carry = (lowest >>> BITS) + high(x[0] + k, m[0] + digit);
    for (int j = 1; j < x.length; j++) {
      long left = x[j] + k;
      long right = m[j] + digit;
      columns[j - 1] = columns[j] + low(left, right) + carry;
      carry = high(left, right);
    }
    columns[x.length - 1] = carry;
  }

  private long nextCorrection(long change) {
    long sum = correction + change;
    correction = (sum & MASK) + (sum >> BITS);
    return sum & MASK;
  }

  private void carry() {
    for (int i = columns.length - 1; i > 0; i--) {
      columns[i] += columns[i - 1] >>> BITS;
      columns[i - 1] &= MASK;
    }
  }

  private void finish(long[] out) {
    correction -= w[out.length];
    long carry = 0;
    for (int i = 0; i < out.length; i++) {
      carry = (carry >>> BITS) + columns[i] + nextCorrection(w[i]);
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
    Arrays.fill(w, 0);
    Arrays.fill(columns, 0);
    correction = 0;
  }
}
