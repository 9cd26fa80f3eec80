package org.segy.gateway.calls;

import static org.segy.kms.text.Text.quote;

import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.HeaderValue;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.McInfo;
import org.segy.gateway.signalling.McInfo.Field;
import org.segy.gateway.signalling.Sdp;
import org.segy.gateway.sip.SipRequest;

/**
 * Ordinary SIP: the parties are in the headers, and an emergency is {@code Priority: emergency}.
 */
final class PlainDialect implements Dialect {
  private static final String USER = "[\\w.!~*'()&=+$%-]+";
  private static final String HOST = "(?:\\[[\\p{XDigit}:.]+]|[A-Za-z0-9.-]+)";
  private static final Pattern RECEIVED =
      Pattern.compile("(?i)(?:sips?|tel):(" + USER + ")(?:;[^@]*)?(?:@(" + HOST + ").*)?");

  /** No parameters or headers, with which a caller's name could steer the peer's routing. */
  private static final Pattern SENDABLE =
      Pattern.compile("sips?:" + USER + "@" + HOST + "(?::\\d+)?|tel:\\+?[\\d-]+");

  private final Hop hop;
  private final Boundary boundary;
  private final IdentityMap names;

  PlainDialect(Hop hop, Boundary boundary) {
    this.hop = hop;
    this.boundary = boundary;
    this.names = hop.peer().identityMap();
  }

  @Override
  public boolean hasFloorControl() {
    return false;
  }

  @Override
  public Invitation read(SipRequest invite, List<Body> parts) {
    Stream<String> asserted =
        invite.headers().items("P-Asserted-Identity").stream()
            .map(item -> HeaderValue.parse(item).uri());
    Marks marks = marks(invite.headers(), parts);
    List<String> callees =
        List.of(identify(Stream.of(invite.uri(), invite.to())).orElse(invite.uri()));
    // A member dials the group, and a group calls from its own address.
    Optional<Invitation.InGroup> group =
        Stream.concat(callees.stream(), identify(Stream.of(invite.from())).stream())
            .filter(id -> boundary.findGroup(id).isPresent())
            .findFirst()
            .map(Invitation.InGroup::of);
    return new Invitation(
        group.isPresent() ? Invitation.CHAT : Invitation.PRIVATE,
        identify(Stream.concat(asserted, Stream.of(invite.from()))).orElse(invite.from()),
        callees,
        group,
        group.map(call -> call.controller(callees)).orElse(Invitation.Controller.EITHER),
        marks.isUrgent() ? marks : new Marks(marks.headers(), McInfo.EMPTY),
        invite.hopsLeft());
  }

  /** The first identity that the gateway knows among the ways to read some URIs. */
  private Optional<String> identify(Stream<String> uris) {
    return uris.flatMap(this::readings)
        .filter(id -> boundary.findOwner(id).isPresent() || boundary.findGroup(id).isPresent())
        .findFirst();
  }

  /** A switch adds ports and parameters as it likes, and puts its next hop after an extension. */
  private Stream<String> readings(String uri) {
    Matcher parts = RECEIVED.matcher(uri);
    if (!parts.matches()) {
      return Stream.empty();
    }
    String bare =
        parts.group(2) == null
            ? "tel:" + parts.group(1)
            : "sip:" + parts.group(1) + "@" + parts.group(2);
    return Stream.of(names.find(uri), Optional.of(names.fromPeer(bare)), names.find(parts.group(1)))
        .flatMap(Optional::stream);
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
    String to = uri(callee, hop.settings().psi());
    String caller = uri(invitation.caller(), hop.settings().gatewayPsi());
    Optional<String> inviting =
        invitation.group().map(Invitation.InGroup::id).filter(id -> !id.equals(callee));
    String from = inviting.isPresent() ? uri(inviting.get(), hop.settings().gatewayPsi()) : caller;
    Content content = write(invitation.marks(), McInfo.EMPTY, List.of(sdp));
    return new SipRequest(
        "INVITE",
        to,
        from,
        to,
        content.headers().with("P-Asserted-Identity", "<" + caller + ">"),
        content.body());
  }

  /** A bare extension goes in the domain of a PSI. */
  private String uri(String id, String psi) throws RefusedException {
    String name = names.toPeer(id);
    String uri =
        name.contains(":") ? name : "sip:" + name + "@" + psi.replaceFirst("^sips?:(.*@)?", "");
    if (!SENDABLE.matcher(uri).matches()) {
      throw new RefusedException(
          Refusal.UNKNOWN_IDENTITY, quote(name) + " cannot be a plain SIP address");
    }
    return uri;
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
