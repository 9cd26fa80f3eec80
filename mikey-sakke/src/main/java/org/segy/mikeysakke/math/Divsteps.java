package org.segy.mikeysakke.math;

import java.util.Arrays;

/**
 * Modular inversion by a fixed number of division steps: Bernstein and Yang, "Fast constant-time
 * gcd computation and modular inversion" (2019).
 *
 * <p>It keeps f = dx and g = ex modulo m while f and g run down to ±1 and 0. Numbers are held in
 * half limbs, the last one signed, so that every product fits a long.
 */
final class Divsteps {
  private static final int BITS = Limbs.BITS / 2;
  private static final long MASK = (1L << BITS) - 1;

  private final long[] m;
  private final long negatedInverse;
  private final long[] f;
  private final long[] g;
  private final long[] d;
  private final long[] e;
  private long delta = 1;

  // The latest batch of steps takes (f, g) to (uf + vg, qf + rg) / 2^29.
  private long u;
  private long v;
  private long q;
  private long r;

  private Divsteps(Modulus modulus, long[] x) {
    m = split(modulus.limbs);
    negatedInverse = modulus.negatedInverse;
    f = m.clone();
    g = split(x);
    d = new long[m.length];
    e = new long[m.length];
    e[0] = 1;
  }

  /**
   * Replaces x, which is below m, by its inverse, or leaves it zero. The result is not reduced: it
   * strays from zero by up to m for each batch, of which 1024 bits take 102.
   */
  static void invert(Modulus modulus, long[] x) {
    Divsteps state = new Divsteps(modulus, x);
    int steps = (49 * modulus.value().bitLength() + 80) / 17; // Theorem 11.2.
    for (int done = 0; done < steps; done += BITS) {
      state.planBatch();
      state.apply(state.f, state.g, Masks.FALSE);
      state.apply(state.d, state.e, Masks.TRUE);
    }
    state.finish(x);
  }

  /** The next 29 steps depend only on the low 29 bits of f and g. */
  private void planBatch() {
    long lowF = f[0];
    long lowG = g[0];
    u = 1;
    v = 0;
    q = 0;
    r = 1;
    for (int i = 0; i < BITS; i++) {
      long odd = Masks.isOdd(lowG);
      long swap = odd & Masks.isNegative(-delta);
      delta = Masks.negateIf(swap, delta) + 1;
      lowG += Masks.negateIf(swap, lowF) & odd;
      q += Masks.negateIf(swap, u) & odd;
      r += Masks.negateIf(swap, v) & odd;
      lowF += lowG & swap;
      u = (u + (q & swap)) << 1;
      v = (v + (r & swap)) << 1;
      lowG >>= 1;
    }
  }

  /** If {@code modular}, first adds the multiples of m that make the division exact. */
  private void apply(long[] a, long[] b, long modular) {
    long forA = ((u * a[0] + v * b[0]) * negatedInverse) & MASK & modular;
    long forB = ((q * a[0] + r * b[0]) * negatedInverse) & MASK & modular;
    long carryA = (u * a[0] + v * b[0] + forA * m[0]) >> BITS;
    long carryB = (q * a[0] + r * b[0] + forB * m[0]) >> BITS;
    for (int i = 1; i < m.length; i++) {
      carryA += u * a[i] + v * b[i] + forA * m[i];
      carryB += q * a[i] + r * b[i] + forB * m[i];
      a[i - 1] = carryA & MASK;
      b[i - 1] = carryB & MASK;
      carryA >>= BITS;
      carryB >>= BITS;
    }
    a[m.length - 1] = carryA;
    b[m.length - 1] = carryB;
  }

  private void finish(long[] inverse) {
    long negative = Masks.isNegative(f[f.length - 1]);
    for (int i = 0; i < inverse.length; i++) {
      inverse[i] = Masks.negateIf(negative, d[2 * i] + (d[2 * i + 1] << BITS));
    }
    Arrays.fill(d, 0);
    Arrays.fill(e, 0);
  }

  private static long[] split(long[] limbs) {
    long[] halves = new long[2 * limbs.length];
    for (int i = 0; i < limbs.length; i++) {
      halves[2 * i] = limbs[i] & MASK;
      halves[2 * i + 1] = limbs[i] >>> BITS;
    }
    return halves;
  }
}
