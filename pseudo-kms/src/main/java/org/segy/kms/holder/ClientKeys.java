package org.segy.kms.holder;

import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Base64;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyDerivation;
import org.segy.mikeysakke.keys.KeyId;

/** The TrK and InK that one client shares with a KMS. Closing it erases both. */
public record ClientKeys(
    String uri,
    KeyId transportKeyId,
    Secret transportKey,
    KeyId integrityKeyId,
    Secret integrityKey)
    implements AutoCloseable {
  private static final int WRAP_BLOCK = 8;

  /** What signs requests and responses (TS 33.180 F.1.4). The caller closes it. */
  public Secret signingKey() {
    return KeyDerivation.xmlIntegrityKey(integrityKey, integrityKeyId, uri);
  }

  /**
   * RFC 3394, in base64. That needs whole blocks, so the value is padded as ETSI's conformance
   * tests do: always, with zeros, and last an octet that counts the padding.
   */
  String wrap(Secret value) {
    int padding = WRAP_BLOCK - value.length() % WRAP_BLOCK;
    byte[] padded = value.expose(octets -> Arrays.copyOf(octets, octets.length + padding));
    padded[padded.length - 1] = (byte) padding;
    try {
      return Base64.getEncoder().encodeToString(cipher(Cipher.ENCRYPT_MODE).doFinal(padded));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has AES key wrap", e);
    } finally {
      Arrays.fill(padded, (byte) 0);
    }
  }

  /** Opens a new TrK or InK. Those fill whole blocks, so a KMS may have left the padding out. */
  public Secret unwrap(byte[] wrapped) throws MikeySakkeException {
    try (Secret padded = Secret.takeFrom(cipher(Cipher.DECRYPT_MODE).doFinal(wrapped))) {
      int length = padded.length() - padded.length() % (2 * WRAP_BLOCK);
      return padded.expose(octets -> Secret.takeFrom(Arrays.copyOf(octets, length)));
    } catch (GeneralSecurityException e) {
      throw new MikeySakkeException(
          Defect.BAD_TAG, "a new key is not wrapped under TrK " + transportKeyId);
    }
  }

  private Cipher cipher(int mode) throws GeneralSecurityException {
    try (Secret key = KeyDerivation.xmlConfidentialityKey(transportKey, transportKeyId, uri)) {
      SecretKeySpec wrappingKey = key.expose(octets -> new SecretKeySpec(octets, "AES"));
      Cipher cipher = Cipher.getInstance("AES/KW/NoPadding");
      cipher.init(mode, wrappingKey);
      return cipher;
    }
  }

  @Override
  public void close() {
    transportKey.close();
    integrityKey.close();
  }
}
