package org.segy.hsm;

import java.io.ByteArrayOutputStream;
import java.security.InvalidKeyException;
import java.security.InvalidParameterException;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Security;
import java.security.SignatureException;
import java.security.SignatureSpi;
import org.jspecify.annotations.Nullable;

/**
 * The provider through which TLS reaches a {@link TlsKey}. It is last in the list and takes no
 * other key, so it changes nothing else in the process.
 */
final class TokenSignatures extends Provider {
  static final String ALGORITHM = "SHA256withECDSA";
  private static final long serialVersionUID = 1L;

  static {
    Security.addProvider(new TokenSignatures());
  }

  private TokenSignatures() {
    super("SegyToken", "1", "ECDSA with TLS keys that stay on a PKCS#11 token");
    putService(
        new Service(this, "Signature", ALGORITHM, Signer.class.getName(), null, null) {
          @Override
          public boolean supportsParameter(Object key) {
            return key instanceof Reference;
          }

          @Override
          public Object newInstance(Object unused) {
            return new Signer();
          }
        });
  }

  static PrivateKey privateKey(TlsKey key) {
    return new Reference(key);
  }

  private record Reference(TlsKey key) implements PrivateKey {
    @Override
    public String getAlgorithm() {
      return "EC";
    }

    @Override
    public @Nullable String getFormat() {
      return null;
    }

    @Override
    public byte @Nullable [] getEncoded() {
      return null;
    }
  }

  private static final class Signer extends SignatureSpi {
    private final ByteArrayOutputStream message = new ByteArrayOutputStream();
    private @Nullable TlsKey key;

    @Override
    protected void engineInitSign(PrivateKey privateKey) throws InvalidKeyException {
      if (!(privateKey instanceof Reference reference)) {
        throw new InvalidKeyException("not a key on a token");
      }
      key = reference.key();
      message.reset();
    }

    @Override
    protected void engineUpdate(byte octet) {
      message.write(octet);
    }

    @Override
    protected void engineUpdate(byte[] octets, int offset, int length) {
      message.write(octets, offset, length);
    }

    @Override
    protected byte[] engineSign() throws SignatureException {
      if (key == null) {
        throw new SignatureException("no key was given");
      }
      try {
        return key.sign(message.toByteArray());
      } catch (HsmUnavailableException e) {
        throw new SignatureException(e.getMessage(), e);
      } finally {
        message.reset();
      }
    }

    @Override
    protected void engineInitVerify(PublicKey publicKey) throws InvalidKeyException {
      throw new InvalidKeyException("this provider only signs");
    }

    @Override
    protected boolean engineVerify(byte[] signature) throws SignatureException {
      throw new SignatureException("this provider only signs");
    }

    @Deprecated
    @Override
    protected void engineSetParameter(String name, Object value) {
      throw new InvalidParameterException("ECDSA has no parameters");
    }

    @Deprecated
    @Override
    protected Object engineGetParameter(String name) {
      throw new InvalidParameterException("ECDSA has no parameters");
    }
  }
}
