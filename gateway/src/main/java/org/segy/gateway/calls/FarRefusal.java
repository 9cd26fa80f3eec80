package org.segy.gateway.calls;

import org.segy.gateway.policy.Refusal;
import org.segy.gateway.signalling.Warnings;
import org.segy.gateway.sip.SipResponse;

/** Passes on one peer's refusal. Only its status and its MC warning cross. */
public final class FarRefusal {
  private FarRefusal() {}

  public static SipResponse relay(SipResponse refusal) {
    SipResponse relayed = relayWithoutMedia(refusal);
    boolean unexplained = relayed.headers().fields().isEmpty();
    return unexplained && (refusal.status() == 488 || refusal.status() == 606)
        ? SipResponse.of(Refusal.NO_COMMON_CODEC)
        : relayed;
  }

  /** For a request with no offer, whose refusal cannot be about codecs. */
  public static SipResponse relayWithoutMedia(SipResponse refusal) {
    return SipResponse.of(statusFor(refusal.status())).with(Warnings.relayed(refusal.headers()));
  }

  private static int statusFor(int status) {
    return switch (status) {
      // From the gateway, a 503 would say that the gateway is down (RFC 3261 16.7).
      case 503 -> 480;
      // These ask something of the far hop, which the near peer cannot give.
      case 401, 405, 407, 415, 420, 421, 422, 481 -> 502;
      default -> status < 400 ? 502 : status;
    };
  }
}
