package org.segy.mikeysakke.math;

import java.math.BigInteger;

/** The width-5 non-adjacent form of a public integer. Not constant time. */
public final class Naf {
  private static final int WIDTH = 5;

  /** Every digit is zero, or odd and at most this far from zero. */
  public static final int MAX_DIGIT = (1 << (WIDTH - 1)) - 1;

  private Naf() {}

  /** The digits, least significant first: one more than {@code bits}, which bounds the integer. */
  public static int[] digits(BigInteger integer, int bits) {
    int[] digits = new int[bits + 1];
    BigInteger rest = integer;
    int position = 0;
    while (rest.signum() > 0) {
      int zeros = rest.getLowestSetBit();
      position += zeros;
      rest = rest.shiftRight(zeros);
      digits[position] = rest.intValue() << (Integer.SIZE - WIDTH) >> (Integer.SIZE - WIDTH);
      rest = rest.subtract(BigInteger.valueOf(digits[position]));
    }
    return digits;
  }
}
