package org.segy.mikeysakke.math;

import java.math.BigInteger;

/** Integers as little-endian arrays of 58-bit limbs. Time depends on lengths alone. */
final class Limbs {
  static final int BITS = 58;
  static final long MASK = (1L << BITS) - 1;

  private Limbs() {}

  /** For public, non-negative values only. */
  static long[] of(BigInteger value, int count) {
    long[] limbs = new long[count];
    for (int i = 0; i < count; i++) {
      limbs[i] = value.shiftRight(i * BITS).longValue() & MASK;
    }
    return limbs;
  }

  /** Reads big-endian octets into limbs that are zero, and have room to spare. */
  static void read(long[] limbs, byte[] octets, int offset, int length) {
    for (int i = 0; i < length; i++) {
      long octet = octets[offset + length - 1 - i] & 0xff;
      int limb = 8 * i / BITS;
      int shift = 8 * i % BITS;
      limbs[limb] |= (octet << shift) & MASK;
      if (shift + 8 > BITS) {
        limbs[limb + 1] |= octet >>> (BITS - shift);
      }
    }
  }

  /** Writes the low {@code length} octets, big-endian. */
  static void write(long[] limbs, byte[] octets, int offset, int length) {
    for (int i = 0; i < length; i++) {
      int limb = 8 * i / BITS;
      int shift = 8 * i % BITS;
      long octet = limbs[limb] >>> shift;
      if (shift + 8 > BITS) {
        octet |= limbs[limb + 1] << (BITS - shift);
      }
      octets[offset + length - 1 - i] = (byte) octet;
    }
  }

  static long bit(long[] limbs, int index) {
    return (limbs[index / BITS] >>> (index % BITS)) & 1;
  }

  /** The mask of {@code a < b}. */
  static long isBelow(long[] a, long[] b) {
    long borrow = 0;
    for (int i = 0; i < a.length; i++) {
      borrow = (a[i] - b[i] + borrow) >> BITS;
    }
    return borrow;
  }

  /** Brings a value from below twice the modulus to below the modulus. */
  static void reduceOnce(long[] value, long[] modulus) {
    long subtract = ~isBelow(value, modulus);
    long carry = 0;
    for (int i = 0; i < value.length; i++) {
      carry += value[i] - (modulus[i] & subtract);
      value[i] = carry & MASK;
      carry >>= BITS;
    }
  }

  /** Long division of big-endian octets by any modulus, into limbs that are zero. */
  static void remainder(long[] remainder, byte[] octets, long[] modulus) {
    for (int bit = 0; bit < 8 * octets.length; bit++) {
      long carry = (octets[bit / 8] >> (7 - bit % 8)) & 1;
      for (int i = 0; i < remainder.length; i++) {
        carry += remainder[i] << 1;
        remainder[i] = carry & MASK;
        carry >>>= BITS;
      }
      reduceOnce(remainder, modulus);
    }
  }
}
