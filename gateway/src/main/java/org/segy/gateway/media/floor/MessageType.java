package org.segy.gateway.media.floor;

import java.util.Arrays;
import java.util.Optional;

/** The floor control messages (TS 24.380 8.2.2). */
public enum MessageType {
  REQUEST(0),
  GRANTED(1),
  TAKEN(2),
  DENY(3),
  RELEASE(4),
  IDLE(5),
  REVOKE(6),
  QUEUE_POSITION_REQUEST(8),
  QUEUE_POSITION_INFO(9),
  ACK(10),
  UNICAST_MEDIA_FLOW_CONTROL(11),
  QUEUED_FLOOR_REQUESTS(14),
  RELEASE_MULTI_TALKER(15);

  final int code;

  MessageType(int code) {
    this.code = code;
  }

  static Optional<MessageType> of(int code) {
    return Arrays.stream(values()).filter(type -> type.code == code).findFirst();
  }
}
