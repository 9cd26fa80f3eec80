package org.segy.mikeysakke;

/** Input was at fault. The message names the cause, and never holds a secret. */
public final class MikeySakkeException extends Exception {
  private static final long serialVersionUID = 1L;

  private final Defect defect;
  private final String detail;

  public MikeySakkeException(Defect defect, String detail) {
    // No stack trace: a peer can cause these at will, and the fault is not in the code.
    super(detail, null, false, false);
    this.defect = defect;
    this.detail = detail;
  }

  public Defect defect() {
    return defect;
  }

  @Override
  public String getMessage() {
    return detail;
  }
}
