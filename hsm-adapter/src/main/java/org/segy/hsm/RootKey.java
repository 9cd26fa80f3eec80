package org.segy.hsm;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKA_EXTRACTABLE;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKA_SENSITIVE;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKM_SHA256_HMAC;

import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.xipki.pkcs11.wrapper.AttributeVector;
import org.xipki.pkcs11.wrapper.Mechanism;
import org.xipki.pkcs11.wrapper.PKCS11Exception;
import org.xipki.pkcs11.wrapper.Session;

/** The root on one token. The first root that it uses is the only one that it will ever use. */
final class RootKey {
  static final Mechanism HMAC = new Mechanism(CKM_SHA256_HMAC);
  private static final byte[] FINGERPRINT_INPUT = "segy root fingerprint".getBytes(US_ASCII);

  private final TokenSettings settings;
  private volatile @Nullable Accepted accepted;

  @SuppressWarnings("ArrayRecordComponent") // Private, and never compared as a whole.
  private record Accepted(Connection connection, long handle, byte[] fingerprint) {}

  RootKey(TokenSettings settings) {
    this.settings = settings;
  }

  /** Makes a key from a template, and returns its handle. */
  interface Maker {
    long make(AttributeVector template) throws PKCS11Exception;
  }

  static boolean exists(Session session) throws PKCS11Exception {
    return find(session).length > 0;
  }

  long create(Connection connection, Session session, RootKind kind)
      throws PKCS11Exception, HsmUnavailableException {
    requireAbsent(session);
    try {
      connection.write((unused, writable) -> generate(writable, kind));
    } catch (PKCS11Exception e) {
      throw new HsmUnavailableException(
          ("%s did not generate the root (%s); set the key type and generation mechanism that its"
                  + " vendor gives for HMAC-SHA-256 keys")
              .formatted(settings, e.getErrorName()));
    }
    return locate(connection, session);
  }

  long load(Connection connection, Session session, RootKind kind, byte[] value)
      throws PKCS11Exception, HsmUnavailableException {
    requireAbsent(session);
    connection.write((unused, writable) -> new RootLoader(settings, writable, kind).load(value));
    return locate(connection, session);
  }

  private void requireAbsent(Session session) throws PKCS11Exception, HsmUnavailableException {
    if (accepted != null || exists(session)) {
      throw new HsmUnavailableException(
          settings + " already holds a root, which is never replaced; use it, or an empty token");
    }
  }

  private static long generate(Session session, RootKind kind) throws PKCS11Exception {
    Mechanism mechanism = new Mechanism(kind.generationMechanism());
    return make(
        session,
        kind,
        template -> session.generateKey(mechanism, template.valueLen(Token.ROOT_OCTETS)));
  }

  static long make(Session session, RootKind kind, Maker maker) throws PKCS11Exception {
    try {
      return maker.make(locked(template(kind, true).copyable(false)));
    } catch (PKCS11Exception e) {
      if (exists(session)) {
        throw e;
      }
      // CKA_COPYABLE came with PKCS#11 2.40. NSS, for one, refuses it with CKR_GENERAL_ERROR.
      return maker.make(locked(template(kind, true)));
    }
  }

  /**
   * Or the PIN would be enough to allow derivation, which can give a key away bit by bit. It comes
   * last, because when SoftHSM unwraps a key it refuses every attribute that follows this one.
   */
  private static AttributeVector locked(AttributeVector template) {
    return template.modifiable(false);
  }

  static AttributeVector template(RootKind kind, boolean kept) {
    return AttributeVector.newSecretKey(kind.keyType())
        .label(Token.ROOT_LABEL)
        .token(kept)
        .private_(true)
        .sensitive(true)
        .extractable(false)
        .sign(true)
        .verify(false)
        .derive(false)
        .encrypt(false)
        .decrypt(false)
        .wrap(false)
        .unwrap(false);
  }

  byte[] hmac(Connection connection, Session session, List<byte[]> messages)
      throws PKCS11Exception, HsmUnavailableException {
    Accepted root = accepted;
    long handle =
        root != null && root.connection() == connection
            ? root.handle()
            : locate(connection, session);
    byte[] tags = new byte[messages.size() * Token.HMAC_OCTETS];
    try {
      for (int i = 0; i < messages.size(); i++) {
        byte[] tag = session.signSingle(HMAC, handle, messages.get(i));
        System.arraycopy(tag, 0, tags, i * Token.HMAC_OCTETS, Token.HMAC_OCTETS);
        Arrays.fill(tag, (byte) 0);
      }
      return tags;
    } catch (PKCS11Exception e) {
      Arrays.fill(tags, (byte) 0);
      throw e;
    }
  }

  /** Once a root has been used, the token is fit for service only while it holds that root. */
  boolean checkUnchanged(Connection connection, Session session)
      throws PKCS11Exception, HsmUnavailableException {
    if (accepted != null) {
      locate(connection, session);
    }
    return true;
  }

  private long locate(Connection connection, Session session)
      throws PKCS11Exception, HsmUnavailableException {
    long handle = theOnly(find(session));
    Accepted root = accepted;
    if (root == null || root.connection() != connection || root.handle() != handle) {
      requireProtected(session, handle);
      accept(new Accepted(connection, handle, session.signSingle(HMAC, handle, FINGERPRINT_INPUT)));
    }
    return handle;
  }

  private synchronized void accept(Accepted found) throws HsmUnavailableException {
    Accepted root = accepted;
    if (root != null && !MessageDigest.isEqual(root.fingerprint(), found.fingerprint())) {
      throw new HsmUnavailableException(
          settings + " now holds a different root; bring back the token that was in use");
    }
    accepted = found;
  }

  private static long[] find(Session session) throws PKCS11Exception {
    return session.findObjectsSingle(search(), 2);
  }

  static AttributeVector search() {
    return AttributeVector.newSecretKey().token(true).label(Token.ROOT_LABEL);
  }

  private long theOnly(long[] handles) throws HsmUnavailableException {
    if (handles.length > 1) {
      throw new HsmUnavailableException(
          "%s holds more than one key labelled %s; remove all but the true root"
              .formatted(settings, Token.ROOT_LABEL));
    }
    if (handles.length == 0) {
      throw new HsmUnavailableException(
          accepted == null
              ? settings + " holds no root; if this is a new gateway, run `segy init`"
              : settings + " no longer shows its root; bring back the token that was in use");
    }
    return handles[0];
  }

  private void requireProtected(Session session, long handle)
      throws PKCS11Exception, HsmUnavailableException {
    AttributeVector root = session.getAttrValues(handle, CKA_SENSITIVE, CKA_EXTRACTABLE);
    if (!Boolean.TRUE.equals(root.sensitive()) || !Boolean.FALSE.equals(root.extractable())) {
      throw new HsmUnavailableException(
          ("the root on %s is not both sensitive and non-extractable, so it may have been copied;"
                  + " make a new one on an empty token")
              .formatted(settings));
    }
  }
}
