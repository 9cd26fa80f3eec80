package org.segy.gateway.sip;

import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.HeaderValue;
import org.segy.gateway.signalling.Headers;

/**
 * A request, without what belongs to its transaction and dialog: Via, Call-ID, CSeq, tags, routes
 * and Contact. So there is no way to pass those from one peer to another.
 *
 * @param uri the Request-URI
 * @param from the URI of the From header
 * @param to the URI of the To header
 * @param headers all others, but for the Content headers, which are the body's
 */
public record SipRequest(
    String method, String uri, String from, String to, Headers headers, Body body) {
  private static final int MAX_HOPS = 70;

  /** Max-Forwards. What is passed on must have one less, or a loop would never end. */
  public int hopsLeft() {
    String hops = headers.first("Max-Forwards").orElse("");
    return (int) Math.min(MAX_HOPS, HeaderValue.parse(hops).number().orElse(MAX_HOPS));
  }

  public SipRequest withHopsLeft(int hops) {
    Headers counted = headers.without("Max-Forwards").with("Max-Forwards", Integer.toString(hops));
    return new SipRequest(method, uri, from, to, counted, body);
  }

  /** Leaves out all that a peer chose. */
  @Override
  public String toString() {
    return "SipRequest[" + method + "]";
  }
}
