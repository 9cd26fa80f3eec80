package org.segy.gateway.media;

import org.segy.gateway.media.srtp.Status;

/** How a step in handling a packet ended: well, or with the reason for dropping the packet. */
enum Outcome {
  OK,
  NOT_READY,
  WRONG_SOURCE,
  OVERSIZED,
  MALFORMED,
  UNSUPPORTED,
  UNKNOWN_KEY,
  REPLAYED,
  BAD_TAG,
  ON_HOLD,
  UNKNOWN_TALKER,
  NOT_ALLOWED,
  NO_FLOOR,
  OTHER_TALKER,
  DUPLICATE,
  NO_KEY,
  NO_INDEX,
  SEND_FAILED,
  FAULT;

  static Outcome of(Status status) {
    return switch (status) {
      case OK -> OK;
      case MALFORMED -> MALFORMED;
      case UNKNOWN_KEY -> UNKNOWN_KEY;
      case REPLAYED -> REPLAYED;
      case BAD_TAG -> BAD_TAG;
    };
  }
}
