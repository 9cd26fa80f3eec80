package org.segy.mikeysakke.math;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A table for multiplying one public point by secret scalars: the signed comb of Hamburg, "Fast and
 * compact elliptic-curve cryptography" (2012). Immutable.
 *
 * <p>The scalar is rewritten with every digit +1 or -1, and cut into blocks. Within a block, digits
 * that lie {@link #SPACING} apart form the teeth of a comb, and select one entry. Negation is free,
 * so only the entries whose last tooth is +1 are stored.
 */
public final class Comb {
  private static final int TEETH = 6;
  private static final int SPACING = 9;
  private static final int ENTRIES = 1 << (TEETH - 1);

  /** Addends with their coordinates end to end, {@link #ENTRIES} for each block. */
  private final long[][] entries;

  private final int blocks;
  private final long[] allOnes;
  private final long[] half;

  /** Uses up {@code base}, a point of the given order. */
  public Comb(Group group, long[][] base, Modulus order) {
    blocks = (order.value().bitLength() + TEETH * SPACING - 1) / (TEETH * SPACING);
    allOnes = order.constant(BigInteger.TWO.pow(blocks * TEETH * SPACING).subtract(BigInteger.ONE));
    half = order.constant(BigInteger.TWO.modInverse(order.value()));

    List<long[][]> teeth = new ArrayList<>();
    List<long[][]> doubledTeeth = new ArrayList<>();
    for (int digit = 0; digit < blocks * TEETH * SPACING; digit++) {
      if (digit % SPACING < 2) {
        (digit % SPACING == 0 ? teeth : doubledTeeth).add(group.copyOf(base));
      }
      group.twice(base);
    }
    List<long[][]> sums = signedSums(group, group.toAddends(teeth), group.toAddends(doubledTeeth));
    entries = group.toAddends(sums).stream().map(Comb::flatten).toArray(long[][]::new);
  }

  /** Bit i of an entry's index is the sign of tooth i: setting it adds that tooth twice. */
  private static List<long[][]> signedSums(
      Group group, List<long[][]> teeth, List<long[][]> doubledTeeth) {
    List<long[][]> sums = new ArrayList<>();
    for (int first = 0; first < teeth.size(); first += TEETH) {
      long[][] lowest = group.neutral();
      for (int i = 0; i < TEETH; i++) {
        group.add(lowest, teeth.get(first + i), i < TEETH - 1 ? Masks.TRUE : Masks.FALSE);
      }
      sums.add(lowest);
      for (int index = 1; index < ENTRIES; index++) {
        int tooth = Integer.numberOfTrailingZeros(index);
        long[][] sum = group.copyOf(sums.get(sums.size() - (1 << tooth)));
        group.add(sum, doubledTeeth.get(first + tooth), Masks.FALSE);
        sums.add(sum);
      }
    }
    return sums;
  }

  private static long[] flatten(long[][] addend) {
    int size = addend[0].length;
    long[] flat = new long[addend.length * size];
    for (int i = 0; i < addend.length; i++) {
      System.arraycopy(addend[i], 0, flat, i * size, size);
    }
    return flat;
  }

  /** The term [k]B of a {@link #sum}, valid while {@code scalars} is open. */
  public Term times(Field scalars, long[] k) {
    // If bit i of (k + 2^n - 1) / 2 is b, then digit i of k is 2b - 1.
    long[] signs = scalars.zero();
    scalars.add(signs, k, allOnes);
    scalars.multiply(signs, signs, half);
    scalars.toInteger(signs, signs);
    return new Term(signs);
  }

  /** A new point. The terms share their doublings. */
  public static long[][] sum(Group group, Term... terms) {
    long[][] sum = group.neutral();
    long[] entry = new long[terms[0].entryLength()];
    long[][] addend = new long[entry.length / sum[0].length][];
    Arrays.setAll(addend, i -> group.field().zero());
    for (int position = SPACING - 1; position >= 0; position--) {
      for (Term term : terms) {
        term.addDigitsAt(position, group, sum, entry, addend);
      }
      if (position > 0) {
        group.twice(sum);
      }
    }
    Arrays.fill(entry, 0);
    return sum;
  }

  /** Reads every entry of the block, so that the cache does not show which one was wanted. */
  private void select(long[] out, int block, long index) {
    Arrays.fill(out, 0);
    for (int i = 0; i < ENTRIES; i += 4) {
      long[] a = entries[block * ENTRIES + i];
      long[] b = entries[block * ENTRIES + i + 1];
      long[] c = entries[block * ENTRIES + i + 2];
      long[] d = entries[block * ENTRIES + i + 3];
      long isA = Masks.isZero(index - i);
      long isB = Masks.isZero(index - i - 1);
      long isC = Masks.isZero(index - i - 2);
      long isD = Masks.isZero(index - i - 3);
      for (int j = 0; j < out.length; j++) {
        out[j] |= (a[j] & isA) | (b[j] & isB) | (c[j] & isC) | (d[j] & isD);
      }
    }
  }

  /** A multiple of a comb's point that has yet to be worked out. */
  public final class Term {
    private final long[] signs;

    private Term(long[] signs) {
      this.signs = signs;
    }

    private int entryLength() {
      return entries[0].length;
    }

    private void addDigitsAt(
        int position, Group group, long[][] sum, long[] entry, long[][] addend) {
      for (int block = 0; block < blocks; block++) {
        long teeth = 0;
        for (int i = 0; i < TEETH; i++) {
          teeth |= Limbs.bit(signs, (block * TEETH + i) * SPACING + position) << i;
        }
        long negative = ~Masks.isOdd(teeth >> (TEETH - 1));
        select(entry, block, (teeth ^ negative) & (ENTRIES - 1));
        for (int i = 0; i < addend.length; i++) {
          System.arraycopy(entry, i * addend[i].length, addend[i], 0, addend[i].length);
        }
        group.add(sum, addend, negative);
      }
    }
  }
}
