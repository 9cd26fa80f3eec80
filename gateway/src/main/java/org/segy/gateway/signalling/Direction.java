package org.segy.gateway.signalling;

/**
 * What the author of an SDP does with speech (RFC 3264 5.1). RTCP and floor control always flow.
 */
public enum Direction {
  SEND_RECEIVE("sendrecv"),
  SEND_ONLY("sendonly"),
  RECEIVE_ONLY("recvonly"),
  INACTIVE("inactive");

  private final String attribute;

  Direction(String attribute) {
    this.attribute = attribute;
  }

  public static Direction of(boolean sends, boolean receives) {
    if (sends) {
      return receives ? SEND_RECEIVE : SEND_ONLY;
    }
    return receives ? RECEIVE_ONLY : INACTIVE;
  }

  public boolean sends() {
    return this == SEND_RECEIVE || this == SEND_ONLY;
  }

  public boolean receives() {
    return this == SEND_RECEIVE || this == RECEIVE_ONLY;
  }

  String attribute() {
    return attribute;
  }
}
