package org.segy.gateway.calls;

import java.util.List;
import java.util.Optional;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.McInfo;
import org.segy.gateway.signalling.McInfo.Field;
import org.segy.gateway.signalling.Sdp;
import org.segy.gateway.sip.SipRequest;

/**
 * Ordinary SIP: the parties are in the headers, and an emergency is {@code Priority: emergency}.
 */
final class PlainDialect implements Dialect {
  private final Hop hop;
  private final PlainNames names;

  PlainDialect(Hop hop, Boundary boundary) {
    this.hop = hop;
    this.names = new PlainNames(hop, boundary);
  }

  @Override
  public boolean hasFloorControl() {
    return false;
  }

  @Override
  public Invitation read(SipRequest invite, List<Body> parts) {
    Marks marks = marks(invite.headers(), parts);
    PlainNames.Parties parties = names.read(invite);
    List<String> callees = List.of(parties.addressee());
    Optional<Invitation.InGroup> group = parties.group().map(Invitation.InGroup::of);
    return new Invitation(
        group.isPresent() ? Invitation.CHAT : Invitation.PRIVATE,
        parties.sender(),
        callees,
        group,
        group.map(call -> call.controller(callees)).orElse(Invitation.Controller.EITHER),
        marks.isUrgent() ? marks : new Marks(marks.headers(), McInfo.EMPTY),
        invite.hopsLeft());
  }

  @Override
  public Marks marks(Headers headers, List<Body> parts) {
    McInfo info = McInfo.EMPTY;
    if (headers.lists("Priority", "emergency")) {
      info = info.with(Field.EMERGENCY, "true");
    } else if (headers.lists("Priority", "normal")) {
      info = info.with(Field.EMERGENCY, "false");
    }
    return new Marks(headers, info);
  }

  @Override
  public SipRequest invite(Invitation invitation, String callee, Body sdp) throws RefusedException {
    Content content = write(invitation.marks(), McInfo.EMPTY, List.of(sdp));
    PlainNames.Parties parties =
        new PlainNames.Parties(
            invitation.caller(), callee, invitation.group().map(Invitation.InGroup::id));
    return names.request("INVITE", parties, content.headers(), content.body());
  }

  @Override
  public Content write(Marks marks, McInfo details, List<Body> parts) {
    Headers headers = marks.headers();
    if (marks.info().isTrue(Field.EMERGENCY)) {
      headers = headers.with("Priority", "emergency");
    } else if (marks.isUrgent()) {
      headers = headers.with("Priority", "urgent");
    } else if (!marks.info().only(Field.EMERGENCY, Field.IMMINENT_PERIL).isEmpty()) {
      headers = headers.with("Priority", "normal");
    }
    return new Content(
        headers, hop.seal(parts.stream().filter(part -> part.is(Sdp.MEDIA_TYPE)).toList()));
  }
}
