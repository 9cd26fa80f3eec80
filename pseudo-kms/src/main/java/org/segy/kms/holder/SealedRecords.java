package org.segy.kms.holder;

import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.text.Text;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;

/**
 * {@code version || salt || ciphertext || tag}: AES-256-GCM under a key of the record's own, which
 * the token derives from the context, the version and the salt.
 */
final class SealedRecords {
  private static final byte VERSION = 1;
  private static final int SALT_OCTETS = 32;
  private static final int HEADER_OCTETS = 1 + SALT_OCTETS;
  private static final int TAG_OCTETS = 16;

  /** A key encrypts once only, so the nonce can be fixed. */
  private static final GCMParameterSpec NONCE =
      new GCMParameterSpec(TAG_OCTETS * Byte.SIZE, new byte[12]);

  private final RootDerivation root;
  private final SecureRandom random;

  SealedRecords(RootDerivation root, SecureRandom random) {
    this.root = root;
    this.random = random;
  }

  byte[] seal(RecordContext context, Secret value) throws HsmUnavailableException {
    byte[] header = new byte[HEADER_OCTETS];
    random.nextBytes(header);
    header[0] = VERSION;
    byte[] sealed = Arrays.copyOf(header, HEADER_OCTETS + value.length() + TAG_OCTETS);
    try {
      Cipher cipher = cipher(Cipher.ENCRYPT_MODE, context, header);
      value.expose(clear -> cipher.doFinal(clear, 0, clear.length, sealed, HEADER_OCTETS));
      return sealed;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has AES-GCM", e);
    }
  }

  Secret unseal(RecordContext context, byte[] sealed)
      throws MikeySakkeException, HsmUnavailableException {
    if (sealed.length > 0 && sealed[0] != VERSION) {
      String version = "has version " + Byte.toUnsignedInt(sealed[0]);
      throw fault(Defect.UNSUPPORTED, context, version + ", which this release cannot read");
    }
    if (sealed.length < HEADER_OCTETS + TAG_OCTETS) {
      throw fault(Defect.TRUNCATED, context, "is cut short");
    }
    try {
      Cipher cipher = cipher(Cipher.DECRYPT_MODE, context, Arrays.copyOf(sealed, HEADER_OCTETS));
      return Secret.takeFrom(cipher.doFinal(sealed, HEADER_OCTETS, sealed.length - HEADER_OCTETS));
    } catch (AEADBadTagException e) {
      throw fault(Defect.BAD_TAG, context, "was changed, or sealed under another name or root");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has AES-GCM", e);
    }
  }

  private Cipher cipher(int mode, RecordContext context, byte[] header)
      throws HsmUnavailableException, GeneralSecurityException {
    try (Secret key = root.recordKey(context, header)) {
      Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
      cipher.init(mode, key.expose(octets -> new SecretKeySpec(octets, "AES")), NONCE);
      cipher.updateAAD(header);
      return cipher;
    }
  }

  private static MikeySakkeException fault(Defect defect, RecordContext context, String fault) {
    return new MikeySakkeException(
        defect,
        "the sealed %s %s %s"
            .formatted(Text.printable(context.kind()), Text.quote(context.name()), fault));
  }
}
