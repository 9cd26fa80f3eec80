package org.segy.hsm;

import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKR_FUNCTION_FAILED;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.ProviderException;
import java.security.Security;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import javax.net.ssl.X509ExtendedKeyManager;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.xipki.pkcs11.wrapper.AttributeVector;
import org.xipki.pkcs11.wrapper.PKCS11Exception;
import org.xipki.pkcs11.wrapper.Session;

/**
 * A P-256 key that never leaves its token, and its certificates.
 *
 * <p>A SunPKCS11 provider dies with the login that it was configured under, and has no deadlines.
 * So TLS is given a stand-in for the key, whose signatures are token calls like any other, each
 * made by the provider of the current login.
 */
public final class TlsKey {
  private final Token token;
  private final String label;
  private volatile Entry entry;

  private record Entry(
      Connection connection, Provider provider, PrivateKey key, List<X509Certificate> chain) {}

  private TlsKey(Token token, String label) throws HsmUnavailableException {
    this.token = token;
    this.label = label;
    this.entry = token.supervisor().call(this::read);
  }

  public static boolean exists(Token token, String label) throws HsmUnavailableException {
    return token.supervisor().call((connection, session) -> isOn(session, label));
  }

  /**
   * Generates a key, with a self-signed certificate for servers and clients. An existing key is
   * never replaced.
   *
   * @param names DNS names, IP addresses or URIs; the first is also the common name
   */
  public static TlsKey generate(
      Token token, String label, List<String> names, Instant notBefore, Instant notAfter)
      throws HsmUnavailableException {
    TlsKeyGenerator generator = new TlsKeyGenerator(label, names, notBefore, notAfter);
    synchronized (token) {
      if (exists(token, label)) {
        throw new HsmUnavailableException(
            "%s already holds a TLS key \"%s\"; use it, or another label".formatted(token, label));
      }
      token.write((connection, session) -> generator.generate(session));
    }
    return load(token, label);
  }

  /** From now on, the token is in service only while it holds this key. */
  public static TlsKey load(Token token, String label) throws HsmUnavailableException {
    TlsKey key = new TlsKey(token, label);
    token.supervisor().insistOn(key::check);
    return key;
  }

  /** The key's own certificate, then its issuers. Never blocks. */
  public List<X509Certificate> certificateChain() {
    return entry.chain();
  }

  /** For servers and clients, on sockets or engines. It stays good across outages. */
  public X509ExtendedKeyManager keyManager() {
    return new TlsKeyManager(this, label, TokenSignatures.privateKey(this));
  }

  /** Reads the certificates again, to take up a renewal. */
  public void refresh() throws HsmUnavailableException {
    entry = token.supervisor().call(this::read);
  }

  byte[] sign(byte[] message) throws HsmUnavailableException {
    return token.supervisor().call((connection, session) -> sign(on(connection, session), message));
  }

  private static byte[] sign(Entry current, byte[] message) throws PKCS11Exception {
    try {
      Signature signature = Signature.getInstance(TokenSignatures.ALGORITHM, current.provider());
      signature.initSign(current.key());
      signature.update(message);
      return signature.sign();
    } catch (GeneralSecurityException | ProviderException e) {
      throw new PKCS11Exception(CKR_FUNCTION_FAILED, rootCause(e));
    }
  }

  private Entry check(Connection connection, Session session)
      throws PKCS11Exception, HsmUnavailableException {
    if (!isOn(session, label)) {
      throw new HsmUnavailableException(
          "%s no longer shows the TLS key \"%s\"; bring back the token that was in use"
              .formatted(token, label));
    }
    return on(connection, session);
  }

  private Entry on(Connection connection, Session session)
      throws PKCS11Exception, HsmUnavailableException {
    Entry current = entry;
    if (current.connection() != connection) {
      current = read(connection, session);
      entry = current;
    }
    return current;
  }

  private Entry read(Connection connection, Session session)
      throws PKCS11Exception, HsmUnavailableException {
    if (!isOn(session, label)) {
      throw new HsmUnavailableException(
          "%s holds no TLS key \"%s\"; run `segy init`, or correct the label"
              .formatted(token, label));
    }
    try {
      Entry known = entry;
      Provider provider =
          known != null && known.connection() == connection
              ? known.provider()
              : configureProvider(connection);
      KeyStore store = KeyStore.getInstance("PKCS11", provider);
      // It shares our login, so it is given no PIN and cannot try one.
      store.load(null, null);
      if (store.getKey(label, null) instanceof PrivateKey key
          && isP256(store.getCertificate(label))) {
        List<X509Certificate> chain =
            Arrays.stream(store.getCertificateChain(label))
                .map(X509Certificate.class::cast)
                .toList();
        return new Entry(connection, provider, key, chain);
      }
      throw new HsmUnavailableException(
          "\"%s\" on %s must be a P-256 key, with a certificate of the same label and CKA_ID"
              .formatted(label, token));
    } catch (GeneralSecurityException | IOException | ProviderException e) {
      throw new PKCS11Exception(CKR_FUNCTION_FAILED, rootCause(e));
    }
  }

  private static boolean isP256(Certificate certificate) {
    SubjectPublicKeyInfo key =
        SubjectPublicKeyInfo.getInstance(certificate.getPublicKey().getEncoded());
    return TlsKeyGenerator.P256.equals(key.getAlgorithm().getParameters());
  }

  private static Provider configureProvider(Connection connection) {
    String library = connection.library().file().toString();
    return Security.getProvider("SunPKCS11")
        .configure(
            "--name = segy\nlibrary = \"%s\"\nslot = %s\n"
                .formatted(
                    library.replace("\\", "\\\\").replace("\"", "\\\""),
                    Long.toString(connection.slotId())));
  }

  private static boolean isOn(Session session, String label) throws PKCS11Exception {
    return session.findObjectsSingle(AttributeVector.newPrivateKey().label(label), 1).length > 0;
  }

  /** SunPKCS11 keeps the PKCS#11 error at the bottom of a chain of its own exceptions. */
  private static String rootCause(Throwable failure) {
    Throwable cause = failure.getCause();
    return cause == null ? String.valueOf(failure.getMessage()) : rootCause(cause);
  }
}
