package org.segy.hsm;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKA_MODULUS;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKA_PUBLIC_EXPONENT;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKG_MGF1_SHA1;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKG_MGF1_SHA256;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKK_RSA;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKM_RSA_PKCS_KEY_PAIR_GEN;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKM_RSA_PKCS_OAEP;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKM_SHA256;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKM_SHA_1;

import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.RSAPublicKeySpec;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.OAEPParameterSpec;
import javax.crypto.spec.PSource;
import javax.crypto.spec.SecretKeySpec;
import org.xipki.pkcs11.wrapper.AttributeVector;
import org.xipki.pkcs11.wrapper.KeyPairTemplate;
import org.xipki.pkcs11.wrapper.Mechanism;
import org.xipki.pkcs11.wrapper.PKCS11Exception;
import org.xipki.pkcs11.wrapper.PKCS11KeyPair;
import org.xipki.pkcs11.wrapper.Session;
import org.xipki.pkcs11.wrapper.params.RSA_PKCS_OAEP_PARAMS;

/**
 * Brings a known root onto a token. Tokens in FIPS mode take no key in clear, so it is encrypted to
 * an RSA key that the token makes for the one session, and unwrapped there.
 */
final class RootLoader {
  private static final int RSA_BITS = 3072;

  private final TokenSettings settings;
  private final Session session;
  private final RootKind kind;

  /** In order of preference. SoftHSM has only SHA-1, whose collisions do not weaken OAEP. */
  private enum Oaep {
    SHA256("SHA-256", CKM_SHA256, CKG_MGF1_SHA256),
    SHA1("SHA-1", CKM_SHA_1, CKG_MGF1_SHA1);

    private final String digest;
    private final long hash;
    private final long mask;

    Oaep(String digest, long hash, long mask) {
      this.digest = digest;
      this.hash = hash;
      this.mask = mask;
    }
  }

  /** The session is a writable one, whose closing takes the session objects with it. */
  RootLoader(TokenSettings settings, Session session, RootKind kind) {
    this.settings = settings;
    this.session = session;
    this.kind = kind;
  }

  /** Returns the root's handle. It is tried as a session object before anything is kept. */
  long load(byte[] root) throws HsmUnavailableException {
    try {
      PKCS11KeyPair pair =
          session.generateKeyPair(new Mechanism(CKM_RSA_PKCS_KEY_PAIR_GEN), transportKey());
      try {
        return load(root, pair, Oaep.SHA256);
      } catch (PKCS11Exception e) {
        if (RootKey.exists(session)) {
          throw e;
        }
        return load(root, pair, Oaep.SHA1);
      }
    } catch (PKCS11Exception e) {
      throw new HsmUnavailableException(
          ("%s did not unwrap the root (%s); it must generate an RSA-%d session key, and unwrap"
                  + " with CKM_RSA_PKCS_OAEP")
              .formatted(settings, e.getErrorName(), RSA_BITS));
    } catch (GeneralSecurityException e) {
      throw new HsmUnavailableException(settings + " gave an unusable RSA key: " + e.getMessage());
    }
  }

  private long load(byte[] root, PKCS11KeyPair pair, Oaep oaep)
      throws PKCS11Exception, GeneralSecurityException, HsmUnavailableException {
    byte[] wrapped = wrap(root, pair.getPublicKey(), oaep);
    Mechanism mechanism =
        new Mechanism(CKM_RSA_PKCS_OAEP, new RSA_PKCS_OAEP_PARAMS(oaep.hash, oaep.mask));
    RootKey.Maker unwrap =
        template -> session.unwrapKey(mechanism, pair.getPrivateKey(), wrapped, template);
    requireSame(root, unwrap.make(RootKey.template(kind, false)));
    return RootKey.make(session, kind, unwrap);
  }

  private static KeyPairTemplate transportKey() {
    KeyPairTemplate template = new KeyPairTemplate(CKK_RSA);
    template
        .publicKey()
        .token(false)
        .modulusBits(RSA_BITS)
        .publicExponent(BigInteger.valueOf(65537))
        .wrap(true);
    template.privateKey().token(false).private_(true).sensitive(true).extractable(false);
    template.privateKey().unwrap(true).decrypt(false).sign(false);
    return template;
  }

  private byte[] wrap(byte[] root, long publicKey, Oaep oaep)
      throws PKCS11Exception, GeneralSecurityException {
    AttributeVector key = session.getAttrValues(publicKey, CKA_MODULUS, CKA_PUBLIC_EXPONENT);
    Cipher cipher = Cipher.getInstance("RSA/ECB/OAEPPadding");
    cipher.init(
        Cipher.ENCRYPT_MODE,
        KeyFactory.getInstance("RSA")
            .generatePublic(new RSAPublicKeySpec(key.modulus(), key.publicExponent())),
        new OAEPParameterSpec(
            oaep.digest, "MGF1", new MGF1ParameterSpec(oaep.digest), PSource.PSpecified.DEFAULT));
    return cipher.doFinal(root);
  }

  private void requireSame(byte[] root, long handle)
      throws PKCS11Exception, GeneralSecurityException, HsmUnavailableException {
    byte[] challenge = "segy root trial".getBytes(US_ASCII);
    Mac expected = Mac.getInstance("HmacSHA256");
    expected.init(new SecretKeySpec(root, "HmacSHA256"));
    if (!MessageDigest.isEqual(
        expected.doFinal(challenge), session.signSingle(RootKey.HMAC, handle, challenge))) {
      throw new HsmUnavailableException(
          settings + " unwrapped the root into a different key; nothing was kept");
    }
  }
}
