package org.segy.hsm;

import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKM_ECDSA;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKM_EC_KEY_PAIR_GEN;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKM_RSA_PKCS_KEY_PAIR_GEN;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKM_RSA_PKCS_OAEP;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKM_SHA256_HMAC;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.xipki.pkcs11.wrapper.AttributeVector;
import org.xipki.pkcs11.wrapper.Mechanism;
import org.xipki.pkcs11.wrapper.PKCS11Constants;
import org.xipki.pkcs11.wrapper.PKCS11Exception;
import org.xipki.pkcs11.wrapper.Session;
import org.xipki.pkcs11.wrapper.TokenInfo;

/** Whether a token can do what segy asks of it. Nothing is left on the token. */
public final class TokenSurvey {
  private final Token token;
  private final String model;
  private final Set<Long> mechanisms;

  private TokenSurvey(Token token, Session session) throws PKCS11Exception {
    TokenInfo info = session.getToken().getTokenInfo();
    this.token = token;
    this.model = info.getManufacturerID().strip() + " " + info.getModel().strip();
    this.mechanisms =
        LongStream.of(session.getToken().getMechanismList()).boxed().collect(Collectors.toSet());
  }

  public static TokenSurvey of(Token token) throws HsmUnavailableException {
    return token.supervisor().call((connection, session) -> new TokenSurvey(token, session));
  }

  /** Its maker and model, in its own words. */
  public String model() {
    return model;
  }

  /** The names of the mechanisms that a root needs, and the token does not list. */
  public List<String> lacksForRoot(RootKind kind) {
    return lacking(kind.generationMechanism(), CKM_SHA256_HMAC);
  }

  /** The same for loading a root from shares. */
  public List<String> lacksForShares() {
    return lacking(CKM_RSA_PKCS_KEY_PAIR_GEN, CKM_RSA_PKCS_OAEP);
  }

  /** The same for a TLS key. */
  public List<String> lacksForTls() {
    return lacking(CKM_EC_KEY_PAIR_GEN, CKM_ECDSA);
  }

  private List<String> lacking(long... needed) {
    return LongStream.of(needed)
        .filter(code -> !mechanisms.contains(code))
        .mapToObj(PKCS11Constants::ckmCodeToName)
        .toList();
  }

  /**
   * Makes and uses a key like a root, as a session object: a token may list what its policy bars.
   *
   * @return the token's error, if it refused
   */
  public Optional<String> tryRoot(RootKind kind) throws HsmUnavailableException {
    AttributeVector template =
        AttributeVector.newSecretKey(kind.keyType())
            .valueLen(Token.HMAC_OCTETS)
            .token(false)
            .sensitive(true)
            .extractable(false)
            .sign(true);
    return token
        .supervisor()
        .call(
            (connection, unused) ->
                connection.write(
                    (same, session) -> {
                      try {
                        long key =
                            session.generateKey(
                                new Mechanism(kind.generationMechanism()), template);
                        session.signSingle(new Mechanism(CKM_SHA256_HMAC), key, new byte[1]);
                        return Optional.empty();
                      } catch (PKCS11Exception e) {
                        return Optional.of(e.getErrorName());
                      }
                    }));
  }
}
