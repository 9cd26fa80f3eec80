package org.segy.kms.holder;

import java.security.SecureRandom;
import java.util.List;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.macs.HMac;
import org.bouncycastle.crypto.params.KeyParameter;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.RootKind;
import org.segy.hsm.Token;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.mikeysakke.Secret;

/**
 * A root outside any token. One exists only during a ceremony with shares, in the process that
 * holds the ceremony. Closing it erases it.
 */
public record ClearRoot(Secret value) implements AutoCloseable {
  /** Neither the token's generator nor the host's has to be trusted alone. */
  public static ClearRoot generate(Token token, SecureRandom random)
      throws HsmUnavailableException {
    byte[] octets = token.random(Token.ROOT_OCTETS);
    try (Secret ours = Secret.random(Token.ROOT_OCTETS, random)) {
      return ours.expose(
          mask -> {
            for (int i = 0; i < octets.length; i++) {
              octets[i] ^= mask[i];
            }
            return new ClearRoot(Secret.takeFrom(octets));
          });
    }
  }

  /** The same as {@link TokenKeyHolder#rootId} once it is on a token. */
  public String id() throws HsmUnavailableException {
    return new RootDerivation(this::hmac).rootId();
  }

  /** The certificate that a token with this root would give. */
  public KmsCertificate certificate(KmsSettings kms) throws HsmUnavailableException {
    return new GenerationKeys(new RootDerivation(this::hmac), kms).generation().certificate();
  }

  public void loadInto(Token token, RootKind kind) throws HsmUnavailableException {
    value.expose(
        octets -> {
          token.loadRoot(octets, kind);
          return true;
        });
  }

  private byte[] hmac(List<byte[]> messages) {
    HMac mac = new HMac(new SHA256Digest());
    mac.init(value.expose(KeyParameter::new));
    byte[] tags = new byte[messages.size() * Token.HMAC_OCTETS];
    for (int i = 0; i < messages.size(); i++) {
      mac.update(messages.get(i), 0, messages.get(i).length);
      mac.doFinal(tags, i * Token.HMAC_OCTETS);
    }
    return tags;
  }

  @Override
  public void close() {
    value.close();
  }
}
