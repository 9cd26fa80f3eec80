package org.segy.gateway.calls;

import static org.segy.kms.text.Text.quote;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.HeaderValue;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.sip.SipRequest;

/** How ordinary SIP names the parties of a request: in its headers. */
public final class PlainNames {
  private static final String USER = "[\\w.!~*'()&=+$%-]+";
  private static final String HOST = "(?:\\[[\\p{XDigit}:.]+]|[A-Za-z0-9.-]+)";
  private static final Pattern RECEIVED =
      Pattern.compile("(?i)(?:sips?|tel):(" + USER + ")(?:;[^@]*)?(?:@(" + HOST + ").*)?");

  /** No parameters or headers, with which a caller's name could steer the peer's routing. */
  private static final Pattern SENDABLE =
      Pattern.compile("sips?:" + USER + "@" + HOST + "(?::\\d+)?|tel:\\+?[\\d-]+");

  /**
   * MC service IDs, or the URI as it came where none fits.
   *
   * @param group a member dials the group, and a group calls from its own address
   */
  public record Parties(String sender, String addressee, Optional<String> group) {}

  private final HopSettings settings;
  private final Boundary boundary;
  private final IdentityMap names;

  public PlainNames(Hop hop, Boundary boundary) {
    this.settings = hop.settings();
    this.boundary = boundary;
    this.names = hop.peer().identityMap();
  }

  public Parties read(SipRequest request) {
    Stream<String> asserted =
        request.headers().items("P-Asserted-Identity").stream()
            .map(item -> HeaderValue.parse(item).uri());
    String addressee = identify(Stream.of(request.uri(), request.to())).orElse(request.uri());
    return new Parties(
        identify(Stream.concat(asserted, Stream.of(request.from()))).orElse(request.from()),
        addressee,
        Stream.concat(Stream.of(addressee), identify(Stream.of(request.from())).stream())
            .filter(id -> boundary.findGroup(id).isPresent())
            .findFirst());
  }

  public SipRequest request(String method, Parties parties, Headers headers, Body body)
      throws RefusedException {
    String to = uri(parties.addressee, settings.psi());
    String sender = uri(parties.sender, settings.gatewayPsi());
    Optional<String> inviting = parties.group.filter(id -> !id.equals(parties.addressee));
    String from = inviting.isPresent() ? uri(inviting.get(), settings.gatewayPsi()) : sender;
    return new SipRequest(
        method, to, from, to, headers.with("P-Asserted-Identity", "<" + sender + ">"), body);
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
}
