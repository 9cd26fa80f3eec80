package org.segy.mikeysakke;

import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;

/**
 * Key material that is never printed, and is erased by {@link #close}.
 *
 * <p>Whoever creates or is returned a secret closes it. A method that is passed one only borrows
 * it, and takes a {@link #copy} to keep it. Erasure cannot reach copies that the garbage collector
 * or a JDK cipher has made.
 */
public final class Secret implements AutoCloseable {
  private final byte[] octets;
  private boolean erased;

  private Secret(byte[] octets) {
    this.octets = octets;
  }

  public static Secret copyOf(byte[] octets) {
    return new Secret(octets.clone());
  }

  /** Moves the octets into a secret, leaving zeros in the array. */
  public static Secret takeFrom(byte[] octets) {
    Secret secret = copyOf(octets);
    Arrays.fill(octets, (byte) 0);
    return secret;
  }

  public static Secret random(int length, SecureRandom random) {
    byte[] octets = new byte[length];
    random.nextBytes(octets);
    return new Secret(octets);
  }

  /** Code that needs the octets of a secret. It must neither keep nor return the array. */
  @FunctionalInterface
  public interface Use<T, E extends Exception> {
    T apply(byte[] octets) throws E;
  }

  /**
   * Lends out a copy of the octets, and erases it afterwards. This is the only way to them, so a
   * search for {@code expose(} lists every exposure.
   */
  public <T, E extends Exception> T expose(Use<T, E> use) throws E {
    byte[] lent = snapshot();
    try {
      return use.apply(lent);
    } finally {
      Arrays.fill(lent, (byte) 0);
    }
  }

  public Secret copy() {
    return new Secret(snapshot());
  }

  public int length() {
    return octets.length;
  }

  /** Compares in constant time. */
  public boolean sameAs(Secret other) {
    return expose(mine -> other.expose(theirs -> MessageDigest.isEqual(mine, theirs)));
  }

  // Synchronised with close, so that no thread ever works with a half-erased key.
  private synchronized byte[] snapshot() {
    if (erased) {
      throw new IllegalStateException("secret used after erasure");
    }
    return octets.clone();
  }

  @Override
  public synchronized void close() {
    Arrays.fill(octets, (byte) 0);
    erased = true;
  }

  @Override
  public String toString() {
    return "Secret[redacted]";
  }
}
