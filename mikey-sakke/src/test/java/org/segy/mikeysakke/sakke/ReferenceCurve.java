package org.segy.mikeysakke.sakke;

import java.math.BigInteger;
import java.util.Random;
import org.bouncycastle.math.ec.ECAlgorithms;
import org.bouncycastle.math.ec.ECCurve;
import org.bouncycastle.math.ec.ECPoint;

/** The SAKKE curve in Bouncy Castle's generic arithmetic, which shares nothing with ours. */
final class ReferenceCurve {
  static final BigInteger P = Parameters.P.value();
  static final BigInteger Q = Parameters.Q.value();
  static final ECCurve CURVE =
      new ECCurve.Fp(
          P, P.subtract(BigInteger.valueOf(3)), BigInteger.ZERO, Q, BigInteger.valueOf(4));
  static final ECPoint BASE = CURVE.createPoint(Parameters.BASE_X, Parameters.BASE_Y);
  static final ECPoint ORDER_4 = orderFour();

  private ReferenceCurve() {}

  /** The three points of small order. */
  static ECPoint[] smallPoints() {
    return new ECPoint[] {ORDER_4, ORDER_4.twice(), ORDER_4.negate()};
  }

  /** Without the check of the order that Bouncy Castle makes in decoding. */
  static ECPoint decode(byte[] octets) {
    return CURVE.createPoint(
        new BigInteger(1, octets, 1, 128), new BigInteger(1, octets, 129, 128));
  }

  private static ECPoint orderFour() {
    Random random = new Random(4);
    while (true) {
      BigInteger x = new BigInteger(1000, random);
      BigInteger square = x.pow(3).subtract(x.multiply(BigInteger.valueOf(3))).mod(P);
      BigInteger y = square.modPow(Q, P);
      if (y.pow(2).mod(P).equals(square)) {
        ECPoint point = ECAlgorithms.referenceMultiply(CURVE.createPoint(x, y), Q);
        if (!point.twice().isInfinity()) {
          return point.normalize();
        }
      }
    }
  }
}
