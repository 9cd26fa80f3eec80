package org.segy.hsm;

import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKM_ECDSA;

import java.io.OutputStream;
import java.util.function.Function;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.io.DigestOutputStream;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.operator.RuntimeOperatorException;
import org.xipki.pkcs11.wrapper.Functions;
import org.xipki.pkcs11.wrapper.Mechanism;
import org.xipki.pkcs11.wrapper.PKCS11Exception;
import org.xipki.pkcs11.wrapper.Session;

/** Signs a certificate or a request without SunPKCS11, which shows no key that lacks one. */
final class TokenSigner implements ContentSigner {
  private final Session session;
  private final long key;
  private final DigestOutputStream content = new DigestOutputStream(new SHA256Digest());

  private TokenSigner(Session session, long key) {
    this.session = session;
    this.key = key;
  }

  static <T> T sign(Session session, long key, Function<ContentSigner, T> builder)
      throws PKCS11Exception {
    try {
      return builder.apply(new TokenSigner(session, key));
    } catch (RuntimeOperatorException e) {
      if (e.getCause() instanceof PKCS11Exception failure) {
        throw failure;
      }
      throw e;
    }
  }

  @Override
  public AlgorithmIdentifier getAlgorithmIdentifier() {
    return new AlgorithmIdentifier(X9ObjectIdentifiers.ecdsa_with_SHA256);
  }

  @Override
  public OutputStream getOutputStream() {
    return content;
  }

  @Override
  public byte[] getSignature() {
    try {
      return Functions.dsaSigPlainToX962(
          session.signSingle(new Mechanism(CKM_ECDSA), key, content.getDigest()));
    } catch (PKCS11Exception e) {
      throw new RuntimeOperatorException("the token did not sign", e);
    }
  }
}
