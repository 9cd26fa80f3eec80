package org.segy.mikeysakke.mikey;

import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.time.Instant;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.util.Pack;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyDerivation;
import org.segy.mikeysakke.keys.KeyId;

/** The MCData Protected Payload (TS 33.180 8.5.4), which also carries key parameters. */
public final class ProtectedPayload {
  private static final String SUBJECT = "the protected payload";
  private static final int AES_128_GCM = 1;
  private static final int DATE_OCTETS = 5;
  private static final int ID_AND_SEQUENCE_OCTETS = 5;
  private static final int IV_OFFSET = 12;
  // The text cites RFC 5116, whose nonce has 12 octets, but equipment feeds all 16 to GCM.
  private static final int IV_OCTETS = 16;
  private static final int LENGTH_OFFSET = 33;
  private static final int TAG_OCTETS = 16;

  /** The size of a payload that holds nothing. */
  static final int OVERHEAD = LENGTH_OFFSET + Short.BYTES + TAG_OCTETS;

  private final byte[] start;
  private final byte[] signallingAlgorithm;
  private final byte[] iv;
  private final KeyId dppkId;
  private final byte[] ciphertext;

  private ProtectedPayload(byte[] octets) throws MikeySakkeException {
    OctetReader in = new OctetReader(octets, SUBJECT);
    start = in.octets(IV_OFFSET, "its header");
    requireAes128Gcm(start[IV_OFFSET - 1]);
    // Nothing flags this optional octet: only the length of the ciphertext gives it away.
    boolean shifted = !lengthFits(octets, LENGTH_OFFSET) && lengthFits(octets, LENGTH_OFFSET + 1);
    signallingAlgorithm = in.octets(shifted ? 1 : 0, "its header");
    iv = in.octets(IV_OCTETS, "the IV");
    dppkId = new KeyId(in.int32("the DPPK-ID"));
    in.u8("the payload IEI"); // The standard assigns none, so any will do.
    ciphertext = in.counted16("the ciphertext");
    in.requireEnd("the ciphertext");
    if (ciphertext.length < TAG_OCTETS) {
      throw new MikeySakkeException(Defect.TRUNCATED, SUBJECT + " is too short to hold its tag");
    }
  }

  public static ProtectedPayload parse(byte[] octets) throws MikeySakkeException {
    return new ProtectedPayload(octets);
  }

  /**
   * Encrypts under a fresh IV.
   *
   * @param messageType the first octet, with the "protected" bit 0x40 already set
   * @param payloadIei the octet before the ciphertext's length
   * @param dppk the GMK, PCK, CSK or SPK itself
   */
  public static byte[] seal(
      int messageType,
      int payloadIei,
      Instant time,
      Secret dppk,
      KeyId dppkId,
      byte[] plaintext,
      SecureRandom random)
      throws MikeySakkeException {
    byte[] iv = new byte[IV_OCTETS];
    random.nextBytes(iv);
    OctetWriter out = new OctetWriter().u8(messageType).number(DATE_OCTETS, time.getEpochSecond());
    out.number(ID_AND_SEQUENCE_OCTETS, 0).u8(AES_128_GCM).octets(iv).octets(dppkId.octets());
    byte[] ciphertext = gcm(Cipher.ENCRYPT_MODE, dppk, dppkId, iv, out.toOctets(), plaintext);
    return out.u8(payloadIei).counted16(ciphertext, SUBJECT).toOctets();
  }

  public int messageType() {
    return Byte.toUnsignedInt(start[0]);
  }

  /** Which key opens it. Within an I_MESSAGE this is the CSB ID. */
  public KeyId dppkId() {
    return dppkId;
  }

  /** Checks the tag, and gives the plaintext. */
  public byte[] open(Secret dppk) throws MikeySakkeException {
    try {
      return open(dppk, signallingAlgorithm);
    } catch (MikeySakkeException badTag) {
      if (signallingAlgorithm.length == 0) {
        throw badTag;
      }
      // The standard does not say whether the optional octet is authenticated.
      return open(dppk, new byte[0]);
    }
  }

  private byte[] open(Secret dppk, byte[] optional) throws MikeySakkeException {
    OctetWriter aad = new OctetWriter().octets(start).octets(optional).octets(iv);
    aad.octets(dppkId.octets());
    return gcm(Cipher.DECRYPT_MODE, dppk, dppkId, iv, aad.toOctets(), ciphertext);
  }

  private static void requireAes128Gcm(byte algorithm) throws MikeySakkeException {
    if (algorithm != AES_128_GCM) {
      throw new MikeySakkeException(
          Defect.UNSUPPORTED,
          SUBJECT + " uses algorithm " + Byte.toUnsignedInt(algorithm) + ", not AES-128-GCM");
    }
  }

  private static boolean lengthFits(byte[] octets, int offset) {
    int rest = octets.length - offset - Short.BYTES;
    return rest >= 0 && Short.toUnsignedInt(Pack.bigEndianToShort(octets, offset)) == rest;
  }

  private static byte[] gcm(int mode, Secret dppk, KeyId id, byte[] iv, byte[] aad, byte[] input)
      throws MikeySakkeException {
    try (Secret dpck = KeyDerivation.dpck(dppk, id)) {
      Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
      SecretKeySpec key = dpck.expose(octets -> new SecretKeySpec(octets, "AES"));
      cipher.init(mode, key, new GCMParameterSpec(TAG_OCTETS * Byte.SIZE, iv));
      cipher.updateAAD(aad);
      return cipher.doFinal(input);
    } catch (AEADBadTagException e) {
      throw new MikeySakkeException(Defect.BAD_TAG, SUBJECT + " fails its authentication tag");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM is unavailable", e);
    }
  }
}
