package org.segy.mikeysakke.keys;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.HexFormat;

/** A GMK-ID, GUK-ID, PCK-ID or the like: a 4-bit purpose tag above 28 random bits. */
public record KeyId(int value) {
  static final int UNTAGGED_BITS = 28;
  static final int UNTAGGED_MASK = (1 << UNTAGGED_BITS) - 1;

  public static KeyId random(KeyType type, SecureRandom random) {
    return new KeyId((type.tag() << UNTAGGED_BITS) | (random.nextInt() & UNTAGGED_MASK));
  }

  public KeyType type() {
    return KeyType.ofTag(value >>> UNTAGGED_BITS);
  }

  public byte[] octets() {
    return ByteBuffer.allocate(Integer.BYTES).putInt(value).array();
  }

  /** Eight lower-case hex digits. */
  @Override
  public String toString() {
    return HexFormat.of().toHexDigits(value);
  }
}
