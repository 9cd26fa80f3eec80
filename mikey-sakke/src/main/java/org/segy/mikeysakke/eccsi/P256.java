package org.segy.mikeysakke.eccsi;

import java.math.BigInteger;
import java.util.List;
import org.segy.mikeysakke.math.Comb;
import org.segy.mikeysakke.math.Curve;
import org.segy.mikeysakke.math.Field;
import org.segy.mikeysakke.math.Group;
import org.segy.mikeysakke.math.Masks;
import org.segy.mikeysakke.math.Modulus;
import org.segy.mikeysakke.math.Naf;

/**
 * The curve P-256. Points and addends are both {X, Y, Z}, for (X/Z, Y/Z).
 *
 * <p>One formula serves for every pair of points, equal, opposite or neutral: Renes, Costello and
 * Batina, "Complete addition formulas for prime order elliptic curves" (2016).
 */
final class P256 implements Group {
  static final int OCTETS = 32;

  static final Modulus P =
      new Modulus(hex("ffffffff00000001000000000000000000000000ffffffffffffffffffffffff"));
  static final Modulus Q =
      new Modulus(hex("ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551"));
  private static final BigInteger B =
      hex("5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604b");
  private static final long[][] G = {
    P.constant(hex("6b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296")),
    P.constant(hex("4fe342e2fe1a7f9b8ee7eb4a7c0f9e162bce33576b315ececbb6406837bf51f5"))
  };
  static final Curve CURVE = new Curve(P, B);

  private static final long[] THREE_B = P.constant(B.multiply(BigInteger.valueOf(3)));
  private static final int X = 0;
  private static final int Y = 1;
  private static final int Z = 2;

  private final Field f;
  private final long[][] other;
  private final long[] xx;
  private final long[] yy;
  private final long[] zz;
  private final long[] xy;
  private final long[] yz;
  private final long[] xz;
  private final long[] s;
  private final long[] t;

  P256(Field field) {
    f = field;
    other = new long[][] {f.zero(), f.zero(), f.zero()};
    xx = f.zero();
    yy = f.zero();
    zz = f.zero();
    xy = f.zero();
    yz = f.zero();
    xz = f.zero();
    s = f.zero();
    t = f.zero();
  }

  private static final class Base {
    static final Comb COMB = build();

    private static Comb build() {
      try (Field f = new Field(P)) {
        P256 curve = new P256(f);
        return new Comb(curve, curve.fromAffine(G), Q);
      }
    }
  }

  static byte[] encodedBase(Field f) {
    return CURVE.encode(f, G);
  }

  /** [k]G, for a secret k. */
  long[][] timesBase(Field scalars, long[] k) {
    return Comb.sum(this, Base.COMB.times(scalars, k));
  }

  /** [j]A + [k]B, for public scalars and affine points. Not constant time. */
  long[][] publicSum(BigInteger j, long[][] a, BigInteger k, long[][] b) {
    int[][] digits = {Naf.digits(j, 8 * OCTETS), Naf.digits(k, 8 * OCTETS)};
    long[][][][] multiples = {oddMultiples(a), oddMultiples(b)};
    long[][] sum = neutral();
    for (int position = 8 * OCTETS; position >= 0; position--) {
      twice(sum);
      for (int term = 0; term < digits.length; term++) {
        int digit = digits[term][position];
        if (digit != 0) {
          add(sum, multiples[term][Math.abs(digit) / 2], Masks.isNegative(digit));
        }
      }
    }
    return sum;
  }

  private long[][][] oddMultiples(long[][] affine) {
    long[][][] multiples = new long[Naf.MAX_DIGIT / 2 + 1][][];
    multiples[0] = fromAffine(affine);
    long[][] doubled = fromAffine(affine);
    twice(doubled);
    for (int i = 1; i < multiples.length; i++) {
      multiples[i] = copyOf(multiples[i - 1]);
      add(multiples[i], doubled, Masks.FALSE);
    }
    return multiples;
  }

  @Override
  public Field field() {
    return f;
  }

  @Override
  public long[][] neutral() {
    return new long[][] {f.zero(), f.one(), f.zero()};
  }

  boolean isNeutral(long[][] point) {
    return f.isZero(point[Z]) == Masks.TRUE;
  }

  @Override
  public void twice(long[][] point) {
    add(point, point, Masks.FALSE);
  }

  @Override
  public void add(long[][] point, long[][] addend, long subtract) {
    f.set(other[X], addend[X]);
    f.negateIf(subtract, other[Y], addend[Y]);
    f.set(other[Z], addend[Z]);
    f.multiply(xx, point[X], other[X]);
    f.multiply(yy, point[Y], other[Y]);
    f.multiply(zz, point[Z], other[Z]);
    crossTerms(xy, point, X, xx, Y, yy);
    crossTerms(yz, point, Y, yy, Z, zz);
    crossTerms(xz, point, X, xx, Z, zz);

    f.multiply(s, zz, THREE_B);
    f.combine(s, s, xz, -3);
    f.subtract(t, yy, s); // t = yy + 3xz - 3b zz
    f.add(yy, yy, s); // yy becomes yy - 3xz + 3b zz
    f.multiply(xz, xz, THREE_B);
    f.combine(xz, xz, xx, -3);
    f.combine(xz, xz, zz, -9); // xz becomes 3b xz - 3xx - 9zz
    f.subtract(xx, xx, zz);
    f.combine(xx, xx, xx, 2); // xx becomes 3xx - 3zz

    sumOfProducts(point[X], xy, t, -1, yz, xz);
    sumOfProducts(point[Y], yy, t, 1, xx, xz);
    sumOfProducts(point[Z], yz, yy, 1, xy, xx);
  }

  /** point[i] other[j] + point[j] other[i], for one product more than ii and jj. */
  private void crossTerms(long[] out, long[][] point, int i, long[] ii, int j, long[] jj) {
    f.add(s, point[i], point[j]);
    f.add(t, other[i], other[j]);
    f.multiply(out, s, t);
    f.subtract(out, out, ii);
    f.subtract(out, out, jj);
  }

  private void sumOfProducts(long[] out, long[] a, long[] b, int sign, long[] c, long[] d) {
    f.multiply(out, a, b);
    f.multiply(s, c, d);
    f.combine(out, out, s, sign);
  }

  /** Any point is an addend. */
  @Override
  public List<long[][]> toAddends(List<long[][]> points) {
    return points;
  }

  private long[][] fromAffine(long[][] affine) {
    return new long[][] {f.copyOf(affine[X]), f.copyOf(affine[Y]), f.one()};
  }

  /** The neutral point comes out as (0, 0). */
  long[][] toAffine(long[][] point) {
    long[][] affine = {f.zero(), f.zero()};
    f.invert(s, point[Z]);
    f.multiply(affine[X], point[X], s);
    f.multiply(affine[Y], point[Y], s);
    return affine;
  }

  private static BigInteger hex(String digits) {
    return new BigInteger(digits, 16);
  }
}
