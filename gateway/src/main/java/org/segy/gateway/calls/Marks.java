package org.segy.gateway.calls;

import java.nio.charset.StandardCharsets;
import java.util.stream.Stream;
import org.segy.gateway.media.floor.Indicator;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.McInfo;
import org.segy.gateway.signalling.McInfo.Field;
import org.segy.gateway.sip.SipRequest;

/**
 * All that crosses with a message besides identities and media: emergency, priority and answer
 * mode. Whatever else a message holds is left behind.
 */
record Marks(Headers headers, McInfo info) {
  static final Marks NONE = new Marks(Headers.NONE, McInfo.EMPTY);

  Marks {
    headers =
        headers.only("Resource-Priority", "Answer-Mode", "Priv-Answer-Mode", "P-Answer-State");
    info =
        info.only(
            Field.EMERGENCY,
            Field.ALERT,
            Field.IMMINENT_PERIL,
            Field.BROADCAST,
            Field.ORGANISATION,
            Field.FLOOR_STATE,
            Field.ALERT_RECEIVED);
  }

  /** Whether the call may use the room that is kept for emergencies. */
  boolean isUrgent() {
    return info.isTrue(Field.EMERGENCY) || info.isTrue(Field.IMMINENT_PERIL);
  }

  /**
   * A guess that needs no parsing. An SPK hides the values of the elements, but not their names.
   */
  static boolean mayBeUrgent(SipRequest invite) {
    String body = new String(invite.body().octets(), StandardCharsets.ISO_8859_1);
    return invite.headers().lists("Priority", "emergency")
        || body.contains("emergency-ind")
        || body.contains("imminentperil-ind");
  }

  /** The state of a call with these marks, after a message with others. */
  Marks updatedBy(Marks later) {
    return new Marks(later.headers, info.with(later.info));
  }

  /** These marks, without an emergency or an imminent peril that a call is already in. */
  Marks beyond(Marks call) {
    Field[] raised =
        Stream.of(Field.values()).filter(field -> !call.info.isTrue(field)).toArray(Field[]::new);
    return new Marks(headers, info.only(raised));
  }

  int floorIndicator() {
    if (info.isTrue(Field.EMERGENCY)) {
      return Indicator.EMERGENCY;
    } else if (info.isTrue(Field.IMMINENT_PERIL)) {
      return Indicator.IMMINENT_PERIL;
    }
    return info.isTrue(Field.BROADCAST) ? Indicator.BROADCAST : Indicator.NORMAL;
  }
}
