package org.segy.mikeysakke.math;

import org.segy.mikeysakke.Secret;

/** A private key modulo a group order, as it is kept between uses. Thread-safe. */
public final class SecretScalar implements AutoCloseable {
  private final Secret octets;

  public SecretScalar(Field scalars, long[] value) {
    octets = Secret.takeFrom(scalars.encode(value));
  }

  /** {@code least + seed mod (order - least)}. */
  public static SecretScalar fromSeed(Modulus order, int least, Secret seed, int seedOctets) {
    if (seed.length() != seedOctets) {
      throw new IllegalArgumentException(
          "the seed has " + seed.length() + " octets, not " + seedOctets);
    }
    try (Field scalars = new Field(order)) {
      return new SecretScalar(scalars, seed.expose(octets -> scalars.fromSeed(octets, least)));
    }
  }

  /**
   * Reads a big-endian integer that is no longer than the order.
   *
   * @throws IllegalArgumentException unless it is from {@code least} to the order less one
   */
  public static SecretScalar decode(Modulus order, int least, Secret integer, String name) {
    try (Field scalars = new Field(order)) {
      if (integer.length() > order.octets()
          || integer.expose(octets -> scalars.isInRange(least, octets, 0, octets.length))
              == Masks.FALSE) {
        throw new IllegalArgumentException(name + " is not an integer from " + least + " to q - 1");
      }
      return new SecretScalar(scalars, integer.expose(scalars::decode));
    }
  }

  /** A new element with this value. */
  public long[] in(Field scalars) {
    return octets.expose(scalars::decode);
  }

  public Secret encoded() {
    return octets.copy();
  }

  @Override
  public void close() {
    octets.close();
  }
}
