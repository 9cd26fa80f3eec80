package org.segy.hsm;

import org.xipki.pkcs11.wrapper.PKCS11Exception;

/** The token cannot do what was asked. The message names the cause and the fix, and no secret. */
public final class HsmUnavailableException extends Exception {
  private static final long serialVersionUID = 1L;

  private final String detail;

  public HsmUnavailableException(String detail) {
    // No stack trace: in an outage every request causes one, and the fault is not in the code.
    super(detail, null, false, false);
    this.detail = detail;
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
