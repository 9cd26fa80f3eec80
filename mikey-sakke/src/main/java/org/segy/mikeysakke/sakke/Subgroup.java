package org.segy.mikeysakke.sakke;

import java.math.BigInteger;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.math.Field;

/**
 * Admits public points of order q. Not constant time.
 *
 * <p>The curve is cyclic of order 4q, so these are the points that can be halved twice. Two
 * quadratic characters decide that, for a twentieth of the cost of multiplying by q.
 */
final class Subgroup {
  private static final BigInteger P = Parameters.P.value();

  private Subgroup() {}

  static long[][] decode(Field f, byte[] octets, String name) throws MikeySakkeException {
    long[][] point = Parameters.CURVE.decode(f, octets, name);
    if (!contains(new BigInteger(1, f.encode(point[0])), new BigInteger(1, f.encode(point[1])))) {
      throw new MikeySakkeException(Defect.SMALL_ORDER, name + " has a component of small order");
    }
    return point;
  }

  private static boolean contains(BigInteger x, BigInteger y) {
    // A point can be halved once if x is a square.
    BigInteger root = Parameters.squareRoot(x);
    if (x.signum() == 0 || !root.multiply(root).mod(P).equals(x)) {
      return false;
    }
    // It then comes from X = 2x ± 2y/√x on the 2-isogenous curve Y² = X³ + 12X, and can be halved
    // again if X - 2√-3 is a square. We test that times x/2, and 2 is not a square.
    BigInteger test = x.subtract(Parameters.ROOT_OF_MINUS_3).multiply(x).add(y.multiply(root));
    return jacobi(test.mod(P), P) == -1;
  }

  private static int jacobi(BigInteger numerator, BigInteger denominator) {
    BigInteger a = numerator;
    BigInteger n = denominator;
    int symbol = 1;
    while (a.signum() != 0) {
      int twos = a.getLowestSetBit();
      BigInteger odd = a.shiftRight(twos);
      boolean twoIsNonResidue = n.testBit(1) != n.testBit(2);
      boolean reciprocityFlips = odd.testBit(1) && n.testBit(1);
      if ((twos % 2 == 1 && twoIsNonResidue) != reciprocityFlips) {
        symbol = -symbol;
      }
      a = n.mod(odd);
      n = odd;
    }
    return n.equals(BigInteger.ONE) ? symbol : 0;
  }
}
