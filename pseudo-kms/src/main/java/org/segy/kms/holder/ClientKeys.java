package org.segy.kms.holder;

import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Base64;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;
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
  Secret signingKey() {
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
    try (Secret key = KeyDerivation.xmlConfidentialityKey(transportKey, transportKeyId, uri)) {
      Cipher cipher = Cipher.getInstance("AES/KW/NoPadding");
      SecretKeySpec wrappingKey = key.expose(octets -> new SecretKeySpec(octets, "AES"));
      cipher.init(Cipher.ENCRYPT_MODE, wrappingKey);
      return Base64.getEncoder().encodeToString(cipher.doFinal(padded));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has AES key wrap", e);
    } finally {
      Arrays.fill(padded, (byte) 0);
    }
  }

  @Override
  public void close() {
    transportKey.close();
    integrityKey.close();
  }
}
