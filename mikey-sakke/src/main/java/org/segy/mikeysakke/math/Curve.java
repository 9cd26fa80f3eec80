package org.segy.mikeysakke.math;

import java.math.BigInteger;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;

/** A curve y² = x³ - 3x + b, and the encoding {@code 04 || x || y} of its affine points {x, y}. */
public final class Curve {
  private static final byte UNCOMPRESSED = 4;

  private final int coordinateOctets;
  private final long[] b;

  public Curve(Modulus p, BigInteger b) {
    this.coordinateOctets = p.octets();
    this.b = p.constant(b);
  }

  /**
   * Reads a point, which may be secret: time shows only whether it is refused.
   *
   * @param name what to call the point in a refusal
   */
  public long[][] decode(Field f, byte[] octets, String name) throws MikeySakkeException {
    int length = 1 + 2 * coordinateOctets;
    if (octets.length != length) {
      throw new MikeySakkeException(
          Defect.MALFORMED, name + " has " + octets.length + " octets, not " + length);
    }
    if (octets[0] != UNCOMPRESSED) {
      throw new MikeySakkeException(Defect.MALFORMED, name + " does not start with 04");
    }
    long[] x = f.decode(octets, 1, coordinateOctets);
    long[] y = f.decode(octets, 1 + coordinateOctets, coordinateOctets);
    long reduced =
        f.isInRange(0, octets, 1, coordinateOctets)
            & f.isInRange(0, octets, 1 + coordinateOctets, coordinateOctets);
    if ((reduced & contains(f, x, y)) == Masks.FALSE) {
      throw new MikeySakkeException(Defect.OFF_CURVE, name + " is not a point on the curve");
    }
    return new long[][] {x, y};
  }

  public byte[] encode(Field f, long[][] point) {
    byte[] octets = new byte[1 + 2 * coordinateOctets];
    octets[0] = UNCOMPRESSED;
    f.encode(point[0], octets, 1);
    f.encode(point[1], octets, 1 + coordinateOctets);
    return octets;
  }

  private long contains(Field f, long[] x, long[] y) {
    long[] left = f.zero();
    long[] right = f.zero();
    f.square(right, x);
    f.combine(right, right, f.one(), -3);
    f.multiply(right, right, x);
    f.add(right, right, b);
    f.square(left, y);
    return f.areEqual(left, right);
  }
}
