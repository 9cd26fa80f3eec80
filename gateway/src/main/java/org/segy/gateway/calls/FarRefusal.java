package org.segy.gateway.calls;

import org.segy.gateway.policy.Refusal;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.Warnings;
import org.segy.gateway.sip.SipResponse;

/** Passes on one peer's refusal. Only its status and its MC warning cross. */
public final class FarRefusal {
  private FarRefusal() {}

  public static SipResponse relay(SipResponse refusal) {
    int status = refusal.status();
    Headers warnings = Warnings.relayed(refusal.headers());
    if ((status == 488 || status == 606) && warnings.fields().isEmpty()) {
      return SipResponse.of(Refusal.NO_COMMON_CODEC);
    }
    return SipResponse.of(statusFor(status)).with(warnings);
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
