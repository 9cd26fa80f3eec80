package org.segy.hsm;

import org.xipki.pkcs11.wrapper.PKCS11Exception;

/** The token cannot do what was asked. The message names the cause and the fix, and no secret. */
public final class HsmUnavailableException extends Exception {
  private static final long serialVersionUID = 1L;

  private final String detail;
  private final boolean wrongPin;

  public HsmUnavailableException(String detail) {
    this(detail, false);
  }

  private HsmUnavailableException(String detail, boolean wrongPin) {

    // No stack trace: in an outage every request causes one, and the fault is not in the code.
    super(detail, null, false, false);
    this.detail = detail;
    this.wrongPin = wrongPin;
  }

  static HsmUnavailableException wrongPin(String detail) {
    return new HsmUnavailableException(detail, true);
  }

  /** Whether the token rejected the PIN, and so has one try fewer before it locks. */
  public boolean isWrongPin() {
    return wrongPin;
  }

  static HsmUnavailableException failed(TokenSettings token, PKCS11Exception error) {
    return new HsmUnavailableException(
        "%s failed with %s; check the device, its connection and the module's own configuration"
            .formatted(token, error.getErrorName()));
  }

  @Override
  public String getMessage() {
    return detail;
  }
}
