package org.segy.gateway.media.srtp;

/** Remembers which of the latest packet indexes have been used (RFC 3711 3.3.2). */
public final class ReplayWindow {
  public static final int SIZE = 128;

  private long highest = -1;
  // Bit n of the pair stands for the index highest - n.
  private long newer;
  private long older;

  /** Whether the index is unused, and recent enough to be sure of that. */
  public boolean isFresh(long index) {
    long age = highest - index;
    if (index < 0 || age >= SIZE) {
      return false;
    }
    return age < 0 || ((age < Long.SIZE ? newer : older) & bit(age)) == 0;
  }

  /** Marks a fresh index as used. */
  public void add(long index) {
    if (index > highest) {
      slide(index - highest);
      highest = index;
    }
    long age = highest - index;
    if (age < Long.SIZE) {
      newer |= bit(age);
    } else {
      older |= bit(age);
    }
  }

  /** The highest index used, or -1. */
  public long highest() {
    return highest;
  }

  public void clear() {
    highest = -1;
    newer = 0;
    older = 0;
  }

  private void slide(long steps) {
    if (steps < Long.SIZE) {
      older = older << steps | newer >>> (Long.SIZE - steps);
      newer <<= steps;
    } else {
      older = steps < SIZE ? newer << (steps - Long.SIZE) : 0;
      newer = 0;
    }
  }

  private static long bit(long age) {
    return 1L << (age % Long.SIZE);
  }
}
