package org.segy.gateway.affiliation;

import static org.segy.gateway.signalling.McService.MCPTT;

import java.util.List;
import java.util.Optional;
import org.segy.gateway.calls.Affiliations.Seat;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.HeaderValue;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.McInfo;
import org.segy.gateway.signalling.McInfo.Field;
import org.segy.gateway.signalling.Presence;
import org.segy.gateway.sip.SipRequest;

/**
 * What a PUBLISH between servers says of one member and one group, in no peer's names.
 *
 * @param seconds how long the affiliation is to last; zero ends it
 * @param entityTag that of the publication which this one replaces (RFC 3903)
 */
record Publish(Seat seat, Presence presence, long seconds, Optional<String> entityTag) {
  static final String EVENT = "presence";

  /** The only length that TS 24.379 has for an affiliation. */
  static final long FOR_EVER = 0xffff_ffffL;

  static Publish read(SipRequest request, Hop from) throws RefusedException {
    List<Body> parts = from.open(request.body());
    McInfo info = McInfo.find(parts, MCPTT);
    IdentityMap names = from.peer().identityMap();
    String group =
        info.get(Field.REQUEST_URI)
            .orElseThrow(() -> missing(Refusal.NO_CALLED_PARTY, "mcptt-request-uri"));
    String member =
        info.get(Field.CALLING_USER)
            .orElseThrow(() -> missing(Refusal.UNKNOWN_CALLER, "mcptt-calling-user-id"));
    long seconds = expires(request.headers()).orElse(FOR_EVER);
    Optional<Presence> presence = Presence.find(parts, group, member);
    if (presence.isEmpty() && seconds > 0) {
      throw missing(Refusal.MALFORMED, Presence.MEDIA_TYPE + " part");
    }
    return new Publish(
        new Seat(names.fromPeer(group), names.fromPeer(member)),
        presence.orElse(Presence.NONE),
        seconds,
        entityTag(request.headers(), "SIP-If-Match"));
  }

  static Optional<Long> expires(Headers headers) {
    return HeaderValue.parse(headers.first("Expires").orElse("")).number().stream()
        .mapToObj(seconds -> Math.min(seconds, FOR_EVER))
        .findFirst();
  }

  static Optional<String> entityTag(Headers headers, String name) {
    return headers.first(name).filter(tag -> tag.matches("[\\w.!%*+`'~-]{1,128}"));
  }

  private static RefusedException missing(Refusal reason, String what) {
    return new RefusedException(reason, "the PUBLISH has no " + what);
  }

  boolean affiliates() {
    return seconds > 0 && !presence.clients().isEmpty();
  }

  SipRequest towards(Hop home) {
    IdentityMap names = home.peer().identityMap();
    String group = names.toPeer(seat.group());
    String member = names.toPeer(seat.member());
    McInfo info = McInfo.EMPTY.with(Field.REQUEST_URI, group).with(Field.CALLING_USER, member);
    Headers headers = Headers.of("Event", EVENT).with("Expires", Long.toString(seconds));
    return home.request(
        "PUBLISH",
        MCPTT,
        entityTag.map(tag -> headers.with("SIP-If-Match", tag)).orElse(headers),
        home.seal(List.of(info.toBody(MCPTT), presence.toBody(group, member))));
  }
}
