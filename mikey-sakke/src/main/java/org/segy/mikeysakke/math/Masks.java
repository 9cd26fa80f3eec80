package org.segy.mikeysakke.math;

/** Truth values that code can act on without a branch: all ones for true, zero for false. */
public final class Masks {
  public static final long TRUE = -1;
  public static final long FALSE = 0;

  private Masks() {}

  public static long isZero(long value) {
    return ~(value | -value) >> 63;
  }

  public static long isNegative(long value) {
    return value >> 63;
  }

  static long isOdd(long value) {
    return -(value & 1);
  }

  static long negateIf(long mask, long value) {
    return (value ^ mask) - mask;
  }

  /** Overwrites {@code target} with {@code source} if the mask is true. */
  public static void copyIf(long mask, byte[] target, byte[] source) {
    for (int i = 0; i < target.length; i++) {
      target[i] ^= (byte) (mask & (target[i] ^ source[i]));
    }
  }
}
