package org.segy.gateway.policy;

import org.segy.kms.text.Text;
import org.segy.mikeysakke.MikeySakkeException;

/** A request was refused. The message names the cause on one line, and never holds a secret. */
public final class RefusedException extends Exception {
  private static final long serialVersionUID = 1L;

  private final Refusal reason;
  private final String detail;

  public RefusedException(Refusal reason, String detail) {
    // No stack trace: a peer can cause these at will, and the fault is not in the code.
    super(null, null, false, false);
    this.reason = reason;
    this.detail = Text.printable(detail);
  }

  public RefusedException(MikeySakkeException fault) {
    this(Refusal.of(fault.defect()), fault.getMessage());
  }

  public Refusal reason() {
    return reason;
  }

  /**
   * What a peer may be told. The cause of an outage names our files and devices, and stays here.
   */
  public String forPeer() {
    return reason.kind() == Refusal.Kind.UNAVAILABLE ? "the gateway is out of service" : detail;
  }

  @Override
  public String getMessage() {
    return detail;
  }
}
