package org.segy.mikeysakke.sakke;

import static org.segy.mikeysakke.sakke.Parameters.P;
import static org.segy.mikeysakke.sakke.Parameters.ROOT_OF_MINUS_3;

import java.math.BigInteger;
import java.util.List;
import org.segy.mikeysakke.math.Comb;
import org.segy.mikeysakke.math.Field;
import org.segy.mikeysakke.math.Group;
import org.segy.mikeysakke.math.Masks;

/**
 * The points of order q, on the Edwards form -u² + v² = 1 + u²v² of the curve, where an addition
 * takes seven products. With s² = -3 and k² = 6/s, the map is u = kx/y, v = (x - s)/(x + s).
 *
 * <p>A point is {U, V, Z, T} with u = U/Z, v = V/Z and uv = T/Z. An addend is {v + u, v - u, 2uv}.
 * The formulas are from Hisil, Wong, Carter and Dawson, "Twisted Edwards curves revisited" (2008),
 * and have no exceptions among points of odd order.
 */
final class Edwards implements Group {
  private static final int U = 0;
  private static final int V = 1;
  private static final int Z = 2;
  private static final int T = 3;

  private static final long[] S = P.constant(ROOT_OF_MINUS_3);
  private static final long[] K =
      P.constant(Parameters.squareRoot(ROOT_OF_MINUS_3.multiply(BigInteger.valueOf(-2))));

  private final Field f;
  private final long[] a;
  private final long[] b;
  private final long[] c;
  private final long[] d;
  private final long[] e;
  private final long[] h;

  Edwards(Field field) {
    f = field;
    a = f.zero();
    b = f.zero();
    c = f.zero();
    d = f.zero();
    e = f.zero();
    h = f.zero();
  }

  /** The table for the base point P, built on first use. */
  static Comb base() {
    return Base.COMB;
  }

  private static final class Base {
    static final Comb COMB =
        combFor(new long[][] {P.constant(Parameters.BASE_X), P.constant(Parameters.BASE_Y)});
  }

  static Comb combFor(long[][] affine) {
    try (Field f = new Field(P)) {
      Edwards curve = new Edwards(f);
      return new Comb(curve, curve.fromAffine(affine), Parameters.Q);
    }
  }

  @Override
  public Field field() {
    return f;
  }

  @Override
  public long[][] neutral() {
    return new long[][] {f.zero(), f.one(), f.one(), f.zero()};
  }

  boolean isNeutral(long[][] point) {
    return f.isZero(point[U]) == Masks.TRUE;
  }

  @Override
  public void twice(long[][] point) {
    f.square(a, point[U]);
    f.square(b, point[V]);
    f.square(c, point[Z]);
    f.multiply(e, point[U], point[V]);
    f.add(e, e, e);
    f.add(h, b, a);
    f.subtract(a, b, a);
    f.add(c, c, c);
    f.subtract(b, c, a);
    setFromFractions(point, e, a, h, b);
  }

  @Override
  public void add(long[][] point, long[][] addend, long subtract) {
    f.set(c, addend[0]);
    f.set(d, addend[1]);
    f.swapIf(subtract, c, d);
    f.add(b, point[V], point[U]);
    f.multiply(b, b, c);
    f.subtract(a, point[V], point[U]);
    f.multiply(a, a, d);
    f.multiply(c, point[T], addend[2]);
    f.negateIf(subtract, c, c);
    f.add(d, point[Z], point[Z]);
    f.subtract(e, b, a);
    f.add(h, b, a);
    f.add(a, d, c);
    f.subtract(b, d, c);
    setFromFractions(point, e, a, h, b);
  }

  private void setFromFractions(
      long[][] point, long[] uAbove, long[] uBelow, long[] vAbove, long[] vBelow) {
    f.multiply(point[U], uAbove, vBelow);
    f.multiply(point[V], vAbove, uBelow);
    f.multiply(point[Z], uBelow, vBelow);
    f.multiply(point[T], uAbove, vAbove);
  }

  @Override
  public List<long[][]> toAddends(List<long[][]> points) {
    f.invertAll(points.stream().map(point -> point[Z]).toList());
    return points.stream().map(this::toAddend).toList();
  }

  /** Z has been inverted. */
  private long[][] toAddend(long[][] point) {
    f.add(a, point[V], point[U]);
    f.subtract(b, point[V], point[U]);
    f.add(c, point[T], point[T]);
    f.multiply(point[U], a, point[Z]);
    f.multiply(point[V], b, point[Z]);
    f.multiply(point[T], c, point[Z]);
    return new long[][] {point[U], point[V], point[T]};
  }

  /** From {x, y} on the curve of RFC 6508. */
  long[][] fromAffine(long[][] affine) {
    long[][] point = neutral();
    f.multiply(a, affine[0], K);
    f.subtract(b, affine[0], S);
    f.add(c, affine[0], S);
    setFromFractions(point, a, affine[1], b, c);
    return point;
  }

  /** To {x, y} on the curve of RFC 6508. The point must not be neutral. */
  long[][] toAffine(long[][] point) {
    long[] inverse = denominator(point);
    f.invert(inverse, inverse);
    return toAffine(point, inverse);
  }

  /** What {@link #toAffine} divides by, for a caller that has more to invert. */
  long[] denominator(long[][] point) {
    long[] denominator = f.zero();
    f.subtract(denominator, point[Z], point[V]);
    f.multiply(denominator, denominator, point[U]);
    return denominator;
  }

  /** x = s(Z + V)/(Z - V) and y = kxZ/U. */
  long[][] toAffine(long[][] point, long[] invertedDenominator) {
    long[][] affine = {f.zero(), f.zero()};
    f.add(a, point[Z], point[V]);
    f.multiply(a, a, S);
    f.multiply(a, a, invertedDenominator);
    f.multiply(affine[0], a, point[U]);
    f.multiply(a, a, K);
    f.multiply(affine[1], a, point[Z]);
    return affine;
  }
}
