package org.segy.hsm;

import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKK_GENERIC_SECRET;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKM_GENERIC_SECRET_KEY_GEN;

import java.util.Locale;
import org.xipki.pkcs11.wrapper.PKCS11Constants;
import org.xipki.pkcs11.wrapper.PKCS11Constants.Category;

/** How a token is asked for an HMAC-SHA-256 key. Some vendors have their own numbers for it. */
public record RootKind(long keyType, long generationMechanism) {
  public static final RootKind GENERIC_SECRET =
      new RootKind(CKK_GENERIC_SECRET, CKM_GENERIC_SECRET_KEY_GEN);

  /**
   * Takes PKCS#11 names, such as {@code CKK_SHA256_HMAC}, or numbers, such as {@code 0x80000001}.
   *
   * @throws IllegalArgumentException if one is neither
   */
  public static RootKind parse(String keyType, String generationMechanism) {
    return new RootKind(code(Category.CKK, keyType), code(Category.CKM, generationMechanism));
  }

  private static long code(Category category, String text) {
    String name = text.strip().toUpperCase(Locale.ROOT);
    Long code =
        name.matches("0X[0-9A-F]{1,8}|[1-9][0-9]{0,9}")
            ? Long.decode(name)
            : PKCS11Constants.nameToCode(category, name);
    if (code == null) {
      throw new IllegalArgumentException(
          "\"%s\" is neither a %s_ name nor a number such as 0x80000001".formatted(text, category));
    }
    return code;
  }
}
