package org.segy.gateway.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.util.Pack;

/** Makes one short key for a row out of several texts. */
public final class Digests {
  private Digests() {}

  /** The SHA-256, in hex, of each text's length and UTF-8. */
  public static String of(String... texts) {
    SHA256Digest sha256 = new SHA256Digest();
    for (String text : texts) {
      byte[] octets = text.getBytes(UTF_8);
      sha256.update(Pack.intToBigEndian(octets.length), 0, Integer.BYTES);
      sha256.update(octets, 0, octets.length);
    }
    byte[] digest = new byte[sha256.getDigestSize()];
    sha256.doFinal(digest, 0);
    return HexFormat.of().formatHex(digest);
  }
}
