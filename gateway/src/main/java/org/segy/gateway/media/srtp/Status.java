package org.segy.gateway.media.srtp;

/** What a receiver made of a packet. Only {@link #OK} changes its state or gives any output. */
public enum Status {
  OK,
  MALFORMED,
  UNKNOWN_KEY,
  REPLAYED,
  BAD_TAG
}
