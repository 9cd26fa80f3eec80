package org.segy.mikeysakke.sakke;

import java.util.Arrays;
import java.util.List;
import org.segy.mikeysakke.math.Comb;
import org.segy.mikeysakke.math.Field;
import org.segy.mikeysakke.math.Group;

/**
 * PF_p, where pairings take their values (RFC 6508 2.1): the elements a + ib of F_p², with factors
 * in F_p ignored. As a {@link Group}, its product is called addition.
 *
 * <p>A point is {a, b}. An addend is {b/a}, which is also how RFC 6508 represents an element. The
 * inverse of an element is its conjugate.
 */
final class PairingGroup implements Group {
  private static final int RE = 0;
  private static final int IM = 1;

  private final Field f;
  private final long[] s;
  private final long[] t;
  private final long[] u;

  PairingGroup(Field field) {
    f = field;
    s = f.zero();
    t = f.zero();
    u = f.zero();
  }

  private static final class Generator {
    static final Comb COMB = build();

    private static Comb build() {
      try (Field f = new Field(Parameters.P)) {
        long[][] g = {f.one(), Parameters.P.constant(Parameters.G)};
        return new Comb(new PairingGroup(f), g, Parameters.Q);
      }
    }
  }

  /** g^r. */
  long[][] powerOfG(Field scalars, long[] r) {
    return Comb.sum(this, Generator.COMB.times(scalars, r));
  }

  /**
   * The representation of a power, from that of a base of order q. The exponent may be secret.
   *
   * <p>Think of a representation as tan θ, so that the power's is tan kθ. A ladder finds cos 2kθ
   * and its successor at two products a bit, and the sine follows from those two.
   */
  long[] power(long[] base, Field scalars, long[] k) {
    long[] one = f.one();
    long[] cos = f.zero();
    long[] sin = f.zero();
    f.square(s, base);
    f.add(t, one, s);
    f.invert(t, t);
    f.subtract(s, one, s);
    f.multiply(cos, s, t);
    f.add(s, base, base);
    f.multiply(sin, s, t);

    long[] low = f.one();
    long[] high = f.copyOf(cos);
    byte[] exponent = scalars.encode(k);
    for (int i = 0; i < exponent.length * Byte.SIZE; i++) {
      long bit = -(long) ((exponent[i / Byte.SIZE] >> (Byte.SIZE - 1 - i % Byte.SIZE)) & 1);
      f.swapIf(bit, low, high);
      f.add(s, low, low);
      f.multiply(high, high, s);
      f.subtract(high, high, cos);
      f.multiply(low, low, s);
      f.subtract(low, low, one);
      f.swapIf(bit, low, high);
    }
    Arrays.fill(exponent, (byte) 0);

    // tan kθ = sin 2kθ / (1 + cos 2kθ), and cos 2(k + 1)θ = cos 2kθ cos 2θ - sin 2kθ sin 2θ.
    f.multiply(s, low, cos);
    f.subtract(high, s, high);
    f.add(low, low, one);
    f.multiply(low, low, sin);
    return represent(new long[][] {low, high});
  }

  @Override
  public Field field() {
    return f;
  }

  @Override
  public long[][] neutral() {
    return new long[][] {f.one(), f.zero()};
  }

  @Override
  public void twice(long[][] point) {
    f.add(s, point[RE], point[IM]);
    f.subtract(t, point[RE], point[IM]);
    f.add(u, point[RE], point[RE]);
    f.multiply(point[RE], s, t);
    f.multiply(point[IM], point[IM], u);
  }

  /** Adds 1 to the weight of each coordinate, until the next product or doubling. */
  @Override
  public void add(long[][] point, long[][] addend, long subtract) {
    f.negateIf(subtract, u, addend[0]);
    f.multiply(s, point[IM], u);
    f.multiply(t, point[RE], u);
    f.subtract(point[RE], point[RE], s);
    f.add(point[IM], point[IM], t);
  }

  /** Multiplies the point by re + i im, in three products. */
  void multiply(long[][] point, long[] re, long[] im) {
    f.add(s, point[RE], point[IM]);
    f.add(t, re, im);
    f.multiply(u, s, t);
    f.multiply(s, point[RE], re);
    f.multiply(t, point[IM], im);
    f.subtract(point[RE], s, t);
    f.subtract(u, u, s);
    f.subtract(point[IM], u, t);
  }

  @Override
  public List<long[][]> toAddends(List<long[][]> points) {
    f.invertAll(points.stream().map(point -> point[RE]).toList());
    points.forEach(point -> f.multiply(point[IM], point[IM], point[RE]));
    return points.stream().map(point -> new long[][] {point[IM]}).toList();
  }

  /** The representation b/a. It uses up the point. */
  long[] represent(long[][] point) {
    f.invert(point[RE], point[RE]);
    f.multiply(point[IM], point[IM], point[RE]);
    return point[IM];
  }

  /** The mask of whether the point has this representation. */
  long isRepresentedBy(long[][] point, long[] representation) {
    f.multiply(s, point[RE], representation);
    return f.areEqual(s, point[IM]) & ~f.isZero(point[RE]);
  }
}
