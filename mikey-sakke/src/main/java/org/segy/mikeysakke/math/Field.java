package org.segy.mikeysakke.math;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Constant-time arithmetic modulo a prime, for one operation on one thread. Closing it erases every
 * element that it has handed out.
 *
 * <p>An element is an array of limbs in Montgomery form. The result is the first argument, and may
 * be the same array as an operand. Tests return {@link Masks}.
 *
 * <p>Sums are lazy: they are not reduced. Products, inverses, constants and decoded elements have
 * <em>weight</em> 1, and a sum or difference has the weights of its terms together. No element may
 * weigh more than {@value #MAX_WEIGHT}.
 */
public final class Field implements AutoCloseable {
  static final int MAX_WEIGHT = 1 << (Modulus.SLACK_BITS - 1);

  private final Modulus modulus;
  private final Montgomery montgomery;
  private final List<long[]> elements = new ArrayList<>();
  private final long[] scratch;

  public Field(Modulus modulus) {
    this.modulus = modulus;
    montgomery = new Montgomery(modulus);
    scratch = zero();
  }

  /** A new element. */
  public long[] zero() {
    long[] element = new long[modulus.size];
    elements.add(element);
    return element;
  }

  /** A new element. */
  public long[] one() {
    return copyOf(modulus.r);
  }

  public long[] copyOf(long[] a) {
    long[] copy = zero();
    set(copy, a);
    return copy;
  }

  /** Reads a big-endian integer no longer than the modulus, and reduces it. */
  public long[] decode(byte[] octets, int offset, int length) {
    if (length > modulus.octets()) {
      throw new IllegalArgumentException(length + " octets are too many for this field");
    }
    long[] element = zero();
    Limbs.read(element, octets, offset, length);
    multiply(element, element, modulus.rSquared);
    return element;
  }

  public long[] decode(byte[] octets) {
    return decode(octets, 0, octets.length);
  }

  /** Whether an integer that {@link #decode} could read is from {@code least} to m - 1. */
  long isInRange(int least, byte[] octets, int offset, int length) {
    long[] integer = zero();
    Limbs.read(integer, octets, offset, length);
    long[] floor = Limbs.of(BigInteger.valueOf(least), modulus.size);
    return ~Limbs.isBelow(integer, floor) & Limbs.isBelow(integer, modulus.limbs);
  }

  /** {@code least + seed mod (m - least)}, for a big-endian seed of any length. */
  public long[] fromSeed(byte[] seed, int least) {
    BigInteger range = modulus.value().subtract(BigInteger.valueOf(least));
    long[] element = zero();
    Limbs.remainder(element, seed, Limbs.of(range, modulus.size));
    element[0] += least;
    multiply(element, element, modulus.rSquared);
    return element;
  }

  /** Writes the least residue, big-endian and as long as the modulus. */
  public void encode(long[] a, byte[] octets, int offset) {
    toInteger(scratch, a);
    Limbs.write(scratch, octets, offset, modulus.octets());
  }

  public byte[] encode(long[] a) {
    byte[] octets = new byte[modulus.octets()];
    encode(a, octets, 0);
    return octets;
  }

  /** Leaves Montgomery form, for the limbs of the least residue. */
  void toInteger(long[] out, long[] a) {
    multiply(out, a, modulus.unit);
    Limbs.reduceOnce(out, modulus.limbs);
  }

  public void set(long[] out, long[] a) {
    System.arraycopy(a, 0, out, 0, out.length);
  }

  public void add(long[] out, long[] a, long[] b) {
    combine(out, a, b, 1);
  }

  public void subtract(long[] out, long[] a, long[] b) {
    combine(out, a, b, -1);
  }

  /** a + kb, for k from -16 to 16. */
  public void combine(long[] out, long[] a, long[] b, int k) {
    long carry = 0;
    for (int i = 0; i < out.length; i++) {
      carry = (carry >> Limbs.BITS) + a[i] + k * b[i];
      out[i] = carry & Limbs.MASK;
    }
    out[out.length - 1] = carry; // The last limb keeps the sign.
  }

  public void negateIf(long mask, long[] out, long[] a) {
    for (int i = 0; i < out.length; i++) {
      out[i] = Masks.negateIf(mask, a[i]);
    }
  }

  public void swapIf(long mask, long[] a, long[] b) {
    for (int i = 0; i < a.length; i++) {
      long difference = (a[i] ^ b[i]) & mask;
      a[i] ^= difference;
      b[i] ^= difference;
    }
  }

  public void multiply(long[] out, long[] a, long[] b) {
    montgomery.multiply(out, a, b);
  }

  public void square(long[] out, long[] a) {
    montgomery.multiply(out, a, a);
  }

  /** The inverse of zero is zero. */
  public void invert(long[] out, long[] a) {
    toInteger(out, a);
    Divsteps.invert(modulus, out);
    multiply(out, out, modulus.rSquared);
  }

  /** Inverts elements in place, for one inversion and three products each. None may be zero. */
  public void invertAll(List<long[]> all) {
    long[][] productBefore = new long[all.size()][];
    long[] running = one();
    for (int i = 0; i < all.size(); i++) {
      productBefore[i] = copyOf(running);
      multiply(running, running, all.get(i));
    }
    invert(running, running);
    for (int i = all.size() - 1; i >= 0; i--) {
      multiply(scratch, running, productBefore[i]);
      multiply(running, running, all.get(i));
      set(all.get(i), scratch);
    }
  }

  public long isZero(long[] a) {
    toInteger(scratch, a);
    long bits = 0;
    for (long limb : scratch) {
      bits |= limb;
    }
    return Masks.isZero(bits);
  }

  public long areEqual(long[] a, long[] b) {
    subtract(scratch, a, b);
    return isZero(scratch);
  }

  @Override
  public void close() {
    elements.forEach(element -> Arrays.fill(element, 0));
    montgomery.erase();
  }
}
