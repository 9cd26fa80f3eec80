package org.segy.mikeysakke.math;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** The hash function of both schemes. */
public final class Sha256 {
  public static final int OCTETS = 32;

  private Sha256() {}

  /** The hash of the parts, end to end. */
  public static byte[] of(byte[]... parts) {
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      for (byte[] part : parts) {
        digest.update(part);
      }
      byte[] hash = digest.digest();
      digest.reset(); // Erases the last block of input.
      return hash;
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java platform has SHA-256", e);
    }
  }
}
