package org.segy.mikeysakke.math;

import java.math.BigInteger;

/** A public odd prime m, with the constants of Montgomery arithmetic for R = 2^(58 limbs). */
public final class Modulus {
  /** An operand may be as far as 2^8 m from zero, on either side. */
  static final int SLACK_BITS = 8;

  /** Offset operands are below 2^9 m. With R above 2^18 m, their product comes out below 2m. */
  private static final int SPARE_BITS = 2 * (SLACK_BITS + 1);

  final int size;
  final long[] limbs;

  /** The multiple of m that makes any operand positive. */
  final long[] offset;

  /** -1/m modulo 2^58. */
  final long negatedInverse;

  final long[] unit;
  final long[] r;
  final long[] rSquared;
  private final BigInteger value;

  public Modulus(BigInteger value) {
    this.value = value;
    size = (value.bitLength() + SPARE_BITS + Limbs.BITS - 1) / Limbs.BITS;
    limbs = Limbs.of(value, size);
    offset = Limbs.of(value.shiftLeft(SLACK_BITS), size);
    negatedInverse = value.negate().modInverse(BigInteger.ONE.shiftLeft(Limbs.BITS)).longValue();
    BigInteger radix = BigInteger.ONE.shiftLeft(size * Limbs.BITS);
    unit = Limbs.of(BigInteger.ONE, size);
    r = constant(BigInteger.ONE);
    rSquared = constant(radix);
  }

  public BigInteger value() {
    return value;
  }

  /** The length of an encoded element. */
  public int octets() {
    return (value.bitLength() + 7) / 8;
  }

  /** The field element for a public integer. Not constant time. */
  public long[] constant(BigInteger integer) {
    return Limbs.of(integer.shiftLeft(size * Limbs.BITS).mod(value), size);
  }
}
