package org.segy.hsm;

import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKF_USER_PIN_FINAL_TRY;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKF_USER_PIN_LOCKED;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKR_PIN_EXPIRED;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKR_PIN_INCORRECT;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKR_PIN_INVALID;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKR_PIN_LEN_RANGE;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKR_USER_ALREADY_LOGGED_IN;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKS_RO_USER_FUNCTIONS;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKS_RW_USER_FUNCTIONS;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKU_USER;

import java.security.MessageDigest;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.xipki.pkcs11.wrapper.PKCS11Exception;
import org.xipki.pkcs11.wrapper.Session;
import org.xipki.pkcs11.wrapper.TokenInfo;

/** Logs in to one token without ever locking it. */
final class Login {
  private static final Set<Long> PIN_REJECTED =
      Set.of(CKR_PIN_INCORRECT, CKR_PIN_INVALID, CKR_PIN_LEN_RANGE, CKR_PIN_EXPIRED);

  // A token counts the tries of the whole process, however many times it is opened.
  private static final Map<List<Object>, Login> BY_TOKEN = new ConcurrentHashMap<>();

  private byte @Nullable [] rejectedPin;
  private String rejection = "";

  private Login() {}

  static void ensure(TokenSettings settings, Session session)
      throws PKCS11Exception, HsmUnavailableException {
    List<Object> token =
        List.of(settings.module(), settings.environment(), settings.initString(), settings.label());
    BY_TOKEN.computeIfAbsent(token, unused -> new Login()).logIn(settings, session);
  }

  static boolean isActive(Session session) throws PKCS11Exception {
    long state = session.getSessionInfo().getState();
    return state == CKS_RO_USER_FUNCTIONS || state == CKS_RW_USER_FUNCTIONS;
  }

  private synchronized void logIn(TokenSettings settings, Session session)
      throws PKCS11Exception, HsmUnavailableException {
    if (isActive(session)) {
      return;
    }
    requireTriesLeft(settings, session.getToken().getTokenInfo());
    try (Pin pin = Pin.read(settings.pinFile())) {
      if (MessageDigest.isEqual(pin.digest(), rejectedPin) || !accepts(session, pin)) {
        throw HsmUnavailableException.wrongPin(
            ("%s rejected the PIN in %s (%s); put the right PIN in that file, as this one is not"
                    + " tried again")
                .formatted(settings, settings.pinFile(), rejection));
      }
    }
  }

  private boolean accepts(Session session, Pin pin) throws PKCS11Exception {
    try {
      session.login(CKU_USER, pin.characters());
    } catch (PKCS11Exception e) {
      if (PIN_REJECTED.contains(e.getErrorCode())) {
        rejectedPin = pin.digest();
        rejection = e.getErrorName();
        return false;
      }
      if (e.getErrorCode() != CKR_USER_ALREADY_LOGGED_IN) {
        throw e;
      }
    }
    rejectedPin = null;
    return true;
  }

  private static void requireTriesLeft(TokenSettings settings, TokenInfo info)
      throws HsmUnavailableException {
    if (info.hasFlagBit(CKF_USER_PIN_LOCKED)) {
      throw new HsmUnavailableException(
          "the user PIN of " + settings + " is locked; have its security officer reset the PIN");
    }
    if (info.hasFlagBit(CKF_USER_PIN_FINAL_TRY)) {
      throw new HsmUnavailableException(
          settings
              + " locks after one more wrong PIN, so none was tried; log in once with the vendor's"
              + " tool to reset the count");
    }
  }
}
