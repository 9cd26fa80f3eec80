package org.segy.gateway.sip;

import gov.nist.javax.sip.header.SIPHeader;
import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.HeaderValue;
import org.segy.gateway.signalling.Headers;

/**
 * A message that has arrived.
 *
 * <p>JAIN-SIP sees only the headers that transactions need. It cannot parse every legal value of
 * the others, such as {@code Expires: 4294967295}, so they stay text in both directions.
 *
 * @param core the start line and those headers
 * @param headers every header
 */
record Message(SIPMessage core, Headers headers, Body body) {
  private static final String[] CORE = {"Via", "From", "To", "Call-ID", "CSeq", "Record-Route"};
  private static final String[] CONTENT = {"Content-Type", "Content-ID", "Content-Disposition"};
  private static final Map<String, String> COMPACT =
      Map.ofEntries(
          Map.entry("a", "Accept-Contact"),
          Map.entry("c", "Content-Type"),
          Map.entry("e", "Content-Encoding"),
          Map.entry("f", "From"),
          Map.entry("i", "Call-ID"),
          Map.entry("k", "Supported"),
          Map.entry("l", "Content-Length"),
          Map.entry("m", "Contact"),
          Map.entry("o", "Event"),
          Map.entry("t", "To"),
          Map.entry("u", "Allow-Events"),
          Map.entry("v", "Via"),
          Map.entry("x", "Session-Expires"));

  /** Empty if the frame is not a usable SIP message. */
  static Optional<Message> parse(Frame frame) {
    String[] lines = frame.head().split("\r?\n", 2);
    Headers headers;
    try {
      headers = expand(Headers.parse(lines.length == 2 ? lines[1] : ""));
    } catch (RefusedException e) {
      return Optional.empty();
    }
    // A bare CR would end the line for JAIN-SIP, but not for us.
    if (lines[0].indexOf('\r') >= 0
        || Stream.of("From", "To", "Call-ID", "CSeq")
            .anyMatch(name -> headers.only(name).fields().size() != 1)) {
      return Optional.empty();
    }
    return Jain.parse(lines[0] + "\r\n" + headers.only(CORE).encode())
        .filter(Message::isUsable)
        .map(core -> new Message(core, headers, new Body(headers.only(CONTENT), frame.body())));
  }

  private static Headers expand(Headers headers) {
    List<Headers.Field> fields = new ArrayList<>();
    for (Headers.Field field : headers.fields()) {
      String name = COMPACT.get(field.name().toLowerCase(Locale.ROOT));
      fields.add(name == null ? field : new Headers.Field(name, field.value()));
    }
    return new Headers(fields);
  }

  private static boolean isUsable(SIPMessage core) {
    if (core.getTopmostVia() == null
        || core.getFrom() == null
        || core.getTo() == null
        || core.getCallId() == null
        || core.getCSeq() == null) {
      return false;
    } else if (core instanceof SIPRequest request) {
      return request.getMethod().equals(core.getCSeq().getMethod())
          && request.getRequestLine().getSipVersion().equals("SIP/2.0")
          && canBeAnswered(request);
    }
    int status = ((SIPResponse) core).getStatusCode();
    return status >= 100 && status <= 699;
  }

  /** JAIN-SIP reads some parameters, such as {@code rport}, only when it copies them. */
  private static boolean canBeAnswered(SIPRequest request) {
    try {
      request.createResponse(100);
      return true;
    } catch (RuntimeException e) {
      return false;
    }
  }

  /** Adds the other headers and the body to the core of a message that is to be sent. */
  static <T extends SIPMessage> T complete(T core, Headers headers, Body body) {
    core.setHeader(new Verbatim(headers.with(body.headers()).encode()));
    if (!body.isEmpty()) {
      core.setMessageContent(body.octets());
    }
    return core;
  }

  Message without(String header) {
    return new Message(core, headers.without(header), body);
  }

  /** The answer to a request that gets no transaction (RFC 3261 8.2.7). */
  byte[] statelessResponse(int status, Transport transport) {
    SIPResponse response = ((SIPRequest) core).createResponse(status);
    if (toTag().isEmpty()) {
      response.setToTag(Integer.toHexString(callId().hashCode())); // The same for a repeat.
    }
    return response.encodeAsBytes(transport.name());
  }

  String method() {
    return core.getCSeq().getMethod();
  }

  long sequence() {
    return core.getCSeq().getSeqNumber();
  }

  String callId() {
    return core.getCallId().getCallId();
  }

  /** Empty if there is none. */
  String fromTag() {
    return Optional.ofNullable(core.getFromTag()).orElse("");
  }

  /** Empty if there is none. */
  String toTag() {
    return Optional.ofNullable(core.getToTag()).orElse("");
  }

  int status() {
    return ((SIPResponse) core).getStatusCode();
  }

  /** The Contact's URI, if a request can be addressed to it. */
  Optional<String> contact() {
    return headers.items("Contact").stream()
        .findFirst()
        .map(contact -> HeaderValue.parse(contact).uri())
        .filter(Draft::isUri);
  }

  SipRequest toRequest() {
    return new SipRequest(
        method(),
        ((SIPRequest) core).getRequestURI().toString(),
        core.getFrom().getAddress().getURI().toString(),
        core.getTo().getAddress().getURI().toString(),
        endToEnd(),
        body);
  }

  SipResponse toResponse() {
    return new SipResponse(status(), endToEnd(), body);
  }

  private Headers endToEnd() {
    return headers.without(CORE).without(CONTENT).without("Contact", "Route", "Content-Length");
  }

  /** Header lines that JAIN-SIP writes out as they are. */
  private static final class Verbatim extends SIPHeader {
    private static final long serialVersionUID = 1L;

    private final String lines;

    Verbatim(String lines) {
      super("Verbatim");
      this.lines = lines;
    }

    @Override
    public StringBuilder encode(StringBuilder out) {
      return encodeBody(out);
    }

    @Override
    protected StringBuilder encodeBody(StringBuilder out) {
      return out.append(lines);
    }
  }
}
