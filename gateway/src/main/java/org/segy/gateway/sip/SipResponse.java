package org.segy.gateway.sip;

import org.segy.gateway.policy.Refusal;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.Warnings;

/**
 * A response, with the same things left out as from a {@link SipRequest}, and its reason phrase.
 */
public record SipResponse(int status, Headers headers, Body body) {
  public static SipResponse of(int status) {
    return new SipResponse(status, Headers.NONE, Body.NONE);
  }

  /** The status and Warning of a refusal. */
  public static SipResponse of(Refusal reason) {
    SipResponse refusal = new SipResponse(reason.sipStatus(), Warnings.of(reason), Body.NONE);
    // Without it a 503 counts as a 500; with a long one, the peer shuns us even in an emergency.
    return refusal.status == 503 ? refusal.with(Headers.of("Retry-After", "1")) : refusal;
  }

  public SipResponse with(Headers more) {
    return new SipResponse(status, headers.with(more), body);
  }

  public SipResponse with(Body content) {
    return new SipResponse(status, headers, content);
  }

  public boolean isFinal() {
    return status >= 200;
  }

  public boolean isSuccess() {
    return status / 100 == 2;
  }

  @Override
  public String toString() {
    return "SipResponse[" + status + "]";
  }
}
