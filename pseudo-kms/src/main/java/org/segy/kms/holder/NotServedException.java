package org.segy.kms.holder;

/** The key holder's own configuration does not allow what was asked. */
public final class NotServedException extends Exception {
  private static final long serialVersionUID = 1L;

  private final String detail;

  public NotServedException(String detail) {
    super(detail, null, false, false);
    this.detail = detail;
  }

  @Override
  public String getMessage() {
    return detail;
  }
}
