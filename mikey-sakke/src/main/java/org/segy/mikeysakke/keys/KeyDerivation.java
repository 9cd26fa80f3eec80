package org.segy.mikeysakke.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.bouncycastle.crypto.Mac;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.macs.HMac;
import org.bouncycastle.crypto.params.KeyParameter;
import org.segy.mikeysakke.Secret;

/** What is derived from a transported key: TS 33.180 F.1, and RFC 3830 4.1.3 for SRTP. */
public final class KeyDerivation {
  private static final int FC_USER_SALT = 0x50;
  private static final int FC_XML_CONFIDENTIALITY = 0x51;
  private static final int FC_XML_INTEGRITY = 0x52;
  private static final int FC_DPCK = 0x53;
  private static final int TEK_CONSTANT = 0x2ad01c64;
  private static final int SALT_CONSTANT = 0x39a2c14b;
  private static final int MASTER_KEY_OCTETS = 16;
  private static final int MASTER_SALT_OCTETS = 12;
  private static final int HMAC_OCTETS = 32;

  private KeyDerivation() {}

  /** The 28 bits that make a group key's ID particular to one user (F.1.3). */
  public static int userSalt(Secret gmk, String userUri) {
    byte[] hmac = hmac(gmk, input(FC_USER_SALT, userUri.getBytes(UTF_8)));
    return ByteBuffer.wrap(hmac).getInt(HMAC_OCTETS - Integer.BYTES) & KeyId.UNTAGGED_MASK;
  }

  public static KeyId gukId(Secret gmk, KeyId gmkId, String userUri) {
    return new KeyId(gmkId.value() ^ userSalt(gmk, userUri));
  }

  /** Undoes {@link #gukId}. With the wrong URI the result is wrong, and nothing shows it. */
  public static KeyId gmkId(Secret gmk, KeyId gukId, String userUri) {
    return gukId(gmk, gukId, userUri);
  }

  /** The key of a protected payload (F.1.5). */
  public static Secret dpck(Secret dppk, KeyId dppkId) {
    return derive(dppk, input(FC_DPCK, dppkId.octets()));
  }

  /** The key that encrypts XML content (F.1.4). */
  public static Secret xmlConfidentialityKey(Secret xpk, KeyId xpkId, String serviceId) {
    return derive(xpk, input(FC_XML_CONFIDENTIALITY, serviceId.getBytes(UTF_8), xpkId.octets()));
  }

  /** The key that signs XML content (F.1.4). */
  public static Secret xmlIntegrityKey(Secret xpk, KeyId xpkId, String serviceId) {
    return derive(xpk, input(FC_XML_INTEGRITY, serviceId.getBytes(UTF_8), xpkId.octets()));
  }

  /**
   * The SRTP master key of one crypto session.
   *
   * @param csId from TS 33.180 table E.1.3-1
   * @param csbId {@link TransportedKey#csbIdFor} whoever sends the stream
   */
  public static Secret srtpMasterKey(TransportedKey key, int csId, KeyId csbId) {
    return prf(key, TEK_CONSTANT, csId, csbId, MASTER_KEY_OCTETS);
  }

  /** The master salt that goes with {@link #srtpMasterKey}. */
  public static Secret srtpMasterSalt(TransportedKey key, int csId, KeyId csbId) {
    return prf(key, SALT_CONSTANT, csId, csbId, MASTER_SALT_OCTETS);
  }

  /** The string S of TS 33.220 B.2. Annex F prints some lengths as 0x0017; the true ones count. */
  static byte[] input(int fc, byte[]... parameters) {
    ByteArrayOutputStream s = new ByteArrayOutputStream();
    s.write(fc);
    for (byte[] parameter : parameters) {
      if (parameter.length > 0xffff) {
        throw new IllegalArgumentException("a KDF parameter has " + parameter.length + " octets");
      }
      s.writeBytes(parameter);
      s.write(parameter.length >>> Byte.SIZE);
      s.write(parameter.length);
    }
    return s.toByteArray();
  }

  /** A derived key is as long as its parent, and is the low end of the HMAC. */
  private static Secret derive(Secret key, byte[] input) {
    if (key.length() != 16 && key.length() != 32) {
      throw new IllegalArgumentException("a key has 16 or 32 octets, not " + key.length());
    }
    return cut(hmac(key, input), HMAC_OCTETS - key.length(), HMAC_OCTETS);
  }

  /** PRF-HMAC-SHA-256 (RFC 6043 6.1), for one block of key and one block of output. */
  private static Secret prf(TransportedKey key, int constant, int csId, KeyId csbId, int length) {
    if (csId < 0 || csId > 0xff) {
      throw new IllegalArgumentException("a CS ID is one octet, not " + csId);
    }
    byte[] rand = key.rand();
    ByteBuffer label = ByteBuffer.allocate(2 * Integer.BYTES + 1 + rand.length);
    label.putInt(constant).put((byte) csId).putInt(csbId.value()).put(rand);
    try (Secret first = Secret.takeFrom(hmac(key.key(), label.array()))) {
      return first.expose(a1 -> cut(hmac(key.key(), a1, label.array()), 0, length));
    }
  }

  private static Secret cut(byte[] hmac, int from, int to) {
    Secret part = Secret.takeFrom(Arrays.copyOfRange(hmac, from, to));
    Arrays.fill(hmac, (byte) 0);
    return part;
  }

  private static byte[] hmac(Secret key, byte[]... parts) {
    KeyParameter parameter = key.expose(KeyParameter::new);
    Mac mac = new HMac(new SHA256Digest());
    mac.init(parameter);
    Arrays.fill(parameter.getKey(), (byte) 0);
    for (byte[] part : parts) {
      mac.update(part, 0, part.length);
    }
    byte[] result = new byte[HMAC_OCTETS];
    mac.doFinal(result, 0);
    return result;
  }
}
