package org.segy.gateway.sip;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.NullMarked;
import org.segy.fuzz.Target;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.Warnings;

/** SIP framing and headers, from a datagram and from a stream. */
@NullMarked
public final class SipTarget implements Target<List<Frame>> {
  private static final String DIALOG =
      """
      Via: SIP/2.0/TCP 192.0.2.1:5060;branch=z9hG4bK1;rport, SIP/2.0/UDP [2001:db8::1]
      From: "Al" <sip:al@police.example>;tag=1
      t: <tel:+15550100;phone-context=fire.example>
      Call-ID: a@192.0.2.1
      CSeq: 1 INVITE
      Record-Route: <sip:proxy.example;lr>
      Contact: <sip:al@192.0.2.1;transport=tcp>;+g.3gpp.mcptt
      """;

  @Override
  public List<byte[]> seeds() {
    String invite =
        "INVITE sip:bo@fire.example SIP/2.0\n"
            + DIALOG
            + "Max-Forwards: 70\nSupported: timer,\n 100rel\nx: 90;refresher=uac\n"
            + "Content-Type: application/sdp\nContent-Length: 3\n\nv=0";
    String refusal =
        "SIP/2.0 403 No\n" + DIALOG + "Warning: 399 mc \"115 group is disabled\"\nl: 0\n\n";
    return Target.texts(invite.replace("\n", "\r\n"), refusal.replace("\n", "\r\n"));
  }

  @Override
  public Class<? extends Exception> refusal() {
    return IOException.class;
  }

  @Override
  public List<Frame> parse(byte[] input) throws IOException {
    return List.of(
        Frame.ofDatagram(input, input.length), Frame.read(new ByteArrayInputStream(input)));
  }

  @Override
  public void check(List<Frame> frames) throws IOException, RefusedException {
    Frame frame = frames.get(0);
    Target.require(frame.head().equals(frames.get(1).head()), "both transports find one head");
    Optional<byte[]> rejection = frame.rejection("400 Bad Request");
    if (rejection.isPresent()) {
      InputStream in = new ByteArrayInputStream(rejection.get());
      Frame.read(in);
      Target.require(in.available() == 0, "a rejection is one message");
    }
    Optional<Message> message = Message.parse(frame);
    if (message.isPresent()) {
      check(message.get());
    }
  }

  private static void check(Message message) throws IOException, RefusedException {
    Headers headers = message.headers();
    Target.require(Headers.parse(headers.encode()).equals(headers), "headers survive a round trip");
    message.contact();
    Warnings.relayed(headers);
    SessionTimer.isTooShort(headers);
    if (message.core() instanceof gov.nist.javax.sip.message.SIPRequest request) {
      Target.require(message.toRequest().hopsLeft() >= 0, "Max-Forwards is a count");
      InputStream in = new ByteArrayInputStream(request.createResponse(200).encodeAsBytes("TCP"));
      Frame.read(in);
      Target.require(in.available() == 0, "a response is one message");
    } else {
      Target.require(message.toResponse().status() == message.status(), "the status is kept");
    }
  }
}
