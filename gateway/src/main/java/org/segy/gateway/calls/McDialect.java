package org.segy.gateway.calls;

import static org.segy.gateway.signalling.McService.MCPTT;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.calls.Invitation.Controller;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.McInfo;
import org.segy.gateway.signalling.McInfo.Field;
import org.segy.gateway.signalling.ResourceLists;
import org.segy.gateway.sip.SipRequest;

/** MC signalling (TS 24.379). The parties are named in the bodies, and never in a header. */
final class McDialect implements Dialect {
  private final Hop hop;
  private final IdentityMap names;

  McDialect(Hop hop) {
    this.hop = hop;
    this.names = hop.peer().identityMap();
  }

  @Override
  public boolean hasFloorControl() {
    return true;
  }

  /** A controlling function names the callee in the info body; whoever asks one sends a list. */
  @Override
  public Invitation read(SipRequest invite, List<Body> parts) throws RefusedException {
    McInfo info = McInfo.find(parts, MCPTT);
    Optional<String> named = info.get(Field.REQUEST_URI);
    List<String> callees = named.isPresent() ? List.of(named.get()) : ResourceLists.find(parts);
    if (callees.isEmpty()) {
      throw new RefusedException(
          Refusal.NO_CALLED_PARTY, "the INVITE has no mcptt-request-uri and no resource list");
    }
    String caller =
        info.get(Field.CALLING_USER)
            .orElseThrow(
                () ->
                    new RefusedException(
                        Refusal.UNKNOWN_CALLER, "the INVITE has no mcptt-calling-user-id"));
    String type = info.get(Field.TYPE).orElse(Invitation.PRIVATE);
    List<String> ids = callees.stream().map(names::fromPeer).distinct().toList();
    Optional<Invitation.InGroup> group =
        info.get(Field.CALLING_GROUP)
            .or(() -> named.filter(uri -> Invitation.isGroupType(type)))
            .map(name -> inGroup(name, info));
    return new Invitation(
        type,
        names.fromPeer(caller),
        ids,
        group,
        group
            .map(call -> call.controller(ids))
            .orElse(named.isPresent() ? Controller.CALLER : Controller.CALLEE),
        new Marks(invite.headers(), info),
        invite.hopsLeft());
  }

  private Invitation.InGroup inGroup(String name, McInfo info) {
    return new Invitation.InGroup(
        names.fromPeer(name),
        info.get(Field.CLIENT_ID),
        info.get(Field.ASSOCIATED_GROUP).map(names::fromPeer));
  }

  @Override
  public Marks marks(Headers headers, List<Body> parts) throws RefusedException {
    return new Marks(headers, McInfo.find(parts, MCPTT));
  }

  @Override
  public SipRequest invite(Invitation invitation, String callee, Body sdp) {
    McInfo info =
        McInfo.EMPTY
            .with(Field.TYPE, invitation.type())
            .with(Field.CALLING_USER, names.toPeer(invitation.caller()));
    List<Body> parts = new ArrayList<>(List.of(sdp));
    if (invitation.group().isPresent()) {
      info = info.with(groupFields(invitation.group().get(), callee));
    } else if (invitation.controller() == Controller.CALLER) {
      info = info.with(Field.REQUEST_URI, names.toPeer(callee));
    } else {
      parts.add(ResourceLists.toBody(List.of(names.toPeer(callee))));
    }
    Content content = write(invitation.marks(), info, parts);
    return hop.request("INVITE", MCPTT, content.headers(), content.body());
  }

  private McInfo groupFields(Invitation.InGroup group, String callee) {
    McInfo info = McInfo.EMPTY.with(Field.REQUEST_URI, names.toPeer(callee));
    if (!callee.equals(group.id())) {
      info = info.with(Field.CALLING_GROUP, names.toPeer(group.id()));
    } else if (group.client().isPresent()) {
      info = info.with(Field.CLIENT_ID, group.client().get());
    }
    return group.constituent().isPresent()
        ? info.with(Field.ASSOCIATED_GROUP, names.toPeer(group.constituent().get()))
        : info;
  }

  @Override
  public Content write(Marks marks, McInfo details, List<Body> parts) {
    McInfo info = marks.info().with(details);
    List<Body> all = new ArrayList<>(parts);
    if (!info.isEmpty()) {
      all.add(info.toBody(MCPTT));
    }
    return new Content(marks.headers(), hop.seal(all));
  }
}
