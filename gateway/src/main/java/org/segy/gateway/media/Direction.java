package org.segy.gateway.media;

/** What a peer does with speech, as its own SDP says. RTCP and floor control always flow. */
public enum Direction {
  SEND_RECEIVE,
  SEND_ONLY,
  RECEIVE_ONLY,
  INACTIVE;

  boolean sends() {
    return this == SEND_RECEIVE || this == SEND_ONLY;
  }

  boolean receives() {
    return this == SEND_RECEIVE || this == RECEIVE_ONLY;
  }
}
