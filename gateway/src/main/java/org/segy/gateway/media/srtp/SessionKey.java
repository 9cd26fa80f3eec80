package org.segy.gateway.media.srtp;

import java.util.Arrays;
import javax.crypto.SecretKey;

/** A key for the JDK's ciphers that, unlike a {@code SecretKeySpec}, can be erased. */
final class SessionKey implements SecretKey {
  private static final long serialVersionUID = 1L;

  private final String algorithm;
  private final transient byte[] octets;

  /** Takes the array over. */
  SessionKey(String algorithm, byte[] octets) {
    this.algorithm = algorithm;
    this.octets = octets;
  }

  @Override
  public String getAlgorithm() {
    return algorithm;
  }

  @Override
  public String getFormat() {
    return "RAW";
  }

  @Override
  public byte[] getEncoded() {
    return octets.clone();
  }

  @Override
  public void destroy() {
    Arrays.fill(octets, (byte) 0);
  }
}
