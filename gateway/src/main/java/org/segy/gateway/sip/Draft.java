package org.segy.gateway.sip;

import gov.nist.javax.sip.message.SIPRequest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Headers;

/**
 * A request that is complete but for what depends on the address it is sent from.
 *
 * @param toTag empty outside a dialog
 * @param contactParameters present if the request has a Contact
 */
record Draft(
    SipRequest request,
    String callId,
    String fromTag,
    String toTag,
    long sequence,
    List<String> routes,
    Optional<String> contactParameters) {
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final Pattern URI = Pattern.compile("(?i)[a-z][a-z0-9+.-]*:[!#-;=?-~]+");

  static Draft outsideDialog(SipRequest request) {
    return new Draft(request, token(), token(), "", 1, List.of(), Optional.empty());
  }

  /** A probe of one of a peer's addresses. */
  static Draft options(SipAddress local, SipAddress remote) {
    String uri = "sip:" + remote.host() + ":" + remote.port();
    return outsideDialog(
        new SipRequest("OPTIONS", uri, "sip:segy@" + local.host(), uri, Headers.NONE, Body.NONE));
  }

  /** For a tag, branch or Call-ID. It cannot be guessed, and names no host. */
  static String token() {
    byte[] octets = new byte[12];
    RANDOM.nextBytes(octets);
    return HexFormat.of().formatHex(octets);
  }

  static boolean isUri(String text) {
    return URI.matcher(text).matches() && Jain.parse("ACK " + text + " SIP/2.0\r\n").isPresent();
  }

  static Headers contact(SipAddress local, String parameters) {
    return Headers.of(
        "Contact", "<" + local.toString().replace("sip:", "sip:segy@") + ">" + parameters);
  }

  /** A bare request within the dialog that a 2xx to this INVITE made or refreshed. */
  Draft following(Message answer, String method, long number) {
    String target = answer.contact().orElse(request.uri());
    return new Draft(
        new SipRequest(method, target, request.from(), request.to(), Headers.NONE, Body.NONE),
        callId,
        fromTag,
        answer.toTag(),
        number,
        toTag.isEmpty() ? Dialog.routesTo(answer) : routes,
        Optional.empty());
  }

  /** Empty if one of the URIs cannot be written in SIP. */
  Optional<SIPRequest> toJain(SipAddress local) {
    if (!List.of(request.uri(), request.from(), request.to()).stream()
        .allMatch(URI.asMatchPredicate())) {
      return Optional.empty();
    }
    String sentBy = local.transport() + " " + local.host() + ":" + local.port();
    Headers core =
        Headers.of("Via", "SIP/2.0/" + sentBy + ";branch=z9hG4bK" + token() + ";rport")
            .with("Max-Forwards", request.headers().first("Max-Forwards").orElse("70"))
            .with("From", "<" + request.from() + ">;tag=" + fromTag)
            .with("To", "<" + request.to() + ">" + (toTag.isEmpty() ? "" : ";tag=" + toTag))
            .with("Call-ID", callId)
            .with("CSeq", sequence + " " + request.method());
    for (String route : routes) {
      core = core.with("Route", route);
    }
    Headers others =
        contactParameters
            .map(parameters -> contact(local, parameters))
            .orElse(Headers.NONE)
            .with(request.headers().without("Max-Forwards"));
    return Jain.parse(request.method() + " " + request.uri() + " SIP/2.0\r\n" + core.encode())
        .map(parsed -> Message.complete((SIPRequest) parsed, others, request.body()));
  }
}
