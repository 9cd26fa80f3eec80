package org.segy.gateway.media.floor;

/** A floor control message cannot be read, or cannot hold what is to be put in it. */
public final class MalformedFloorException extends Exception {
  private static final long serialVersionUID = 1L;

  MalformedFloorException(String cause) {
    // No stack trace: a peer can cause these at will.
    super(cause, null, false, false);
  }
}
