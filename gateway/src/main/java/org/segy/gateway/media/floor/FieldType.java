package org.segy.gateway.media.floor;

/** The fields that the gateway reads or writes (TS 24.380 8.2.3). Others cross unchanged. */
public enum FieldType {
  PRIORITY(0, 102),
  DURATION(1, 103),
  REJECT_CAUSE(2, 104),
  GRANTED_PARTY(4, 106),
  PERMISSION_TO_REQUEST(5, 108),
  USER_ID(6, 109),
  SEQUENCE_NUMBER(8, 111),
  QUEUED_USER_ID(9, 112),
  SOURCE(10, 113),
  TRACK_INFO(11, 114),
  MESSAGE_TYPE(12, 115),
  INDICATOR(13, 116),
  SSRC(14),
  GRANTED_USERS(15),
  SSRCS(16),
  FUNCTIONAL_ALIAS(17),
  FUNCTIONAL_ALIASES(18),
  QUEUED_USERS(22);

  final int id;
  private final int earlyId;

  FieldType(int id) {
    this(id, id);
  }

  /** With the number that early Release 13 equipment uses, which is read but never written. */
  FieldType(int id, int earlyId) {
    this.id = id;
    this.earlyId = earlyId;
  }

  boolean matches(int wireId) {
    return wireId == id || wireId == earlyId;
  }
}
