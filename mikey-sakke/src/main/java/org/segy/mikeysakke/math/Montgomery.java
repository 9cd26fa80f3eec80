package org.segy.mikeysakke.math;

import static org.segy.mikeysakke.math.Limbs.BITS;
import static org.segy.mikeysakke.math.Limbs.MASK;

import java.util.Arrays;

/** The Montgomery product ab/R, where nearly all the time goes. One thread owns an instance. */
final class Montgomery {
  private final Modulus modulus;
  private final long[] x;
  private final long[] y;
  private final long[] t;

  Montgomery(Modulus modulus) {
    this.modulus = modulus;
    x = new long[modulus.size];
    y = new long[modulus.size];
    t = new long[modulus.size];
  }

  void multiply(long[] out, long[] a, long[] b) {
    int n = modulus.size;
    long[] m = modulus.limbs;
    load(x, a);
    load(y, b);
    Arrays.fill(t, 0);
    for (int i = 0; i < n; i++) {
      long digit = y[i] << 5;
      long k = (((t[0] + x[0] * y[i]) * modulus.negatedInverse) & MASK) << 5;
      long carry = 0;
      for (int j = 0; j < n; j++) {
        long xj = x[j] << 1;
        long mj = m[j] << 1;
        long sum = t[j] + ((xj * digit) >>> 6) + ((mj * k) >>> 6) + carry;
        carry = Math.multiplyHigh(xj, digit) + Math.multiplyHigh(mj, k) + (sum >>> BITS);
        if (j > 0) {
          t[j - 1] = sum & MASK;
        }
      }
      t[n - 1] = carry;
    }
    System.arraycopy(t, 0, out, 0, n);
  }

  private void load(long[] out, long[] a) {
    long carry = 0;
    for (int i = 0; i < out.length; i++) {
      carry += a[i] + modulus.offset[i];
      out[i] = carry & MASK;
      carry >>= BITS;
    }
  }

  void erase() {
    Arrays.fill(x, 0);
    Arrays.fill(y, 0);
    Arrays.fill(t, 0);
  }
}
