package org.segy.gateway.mcdata;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.segy.kms.text.Text.quote;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.segy.gateway.calls.PlainNames;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.mcdata.wire.DataPayload;
import org.segy.gateway.mcdata.wire.FileMetadata;
import org.segy.gateway.mcdata.wire.Information;
import org.segy.gateway.mcdata.wire.MessageType;
import org.segy.gateway.mcdata.wire.Payload;
import org.segy.gateway.mcdata.wire.Signalling;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.McInfo;
import org.segy.gateway.sip.SipRequest;
import org.segy.kms.text.Text;

/** Ordinary SIP messages (RFC 3428): the parties are in the headers, and the body is text. */
final class PlainDialect implements Dialect {
  static final String TEXT = "text/plain";

  private final Hop hop;
  private final PlainNames names;
  private final Clock clock;

  PlainDialect(Hop hop, Boundary boundary, Clock clock) {
    this.hop = hop;
    this.names = new PlainNames(hop, boundary);
    this.clock = clock;
  }

  @Override
  public Letter read(SipRequest message) throws RefusedException {
    PlainNames.Parties parties = names.read(message);
    Address address = Address.of(parties.sender(), parties.addressee(), parties.group());
    Body body = message.body();
    Kind kind = body.is(Kind.LMR_MEDIA_TYPE) ? Kind.LMR_KEYS : Kind.SHORT_DATA;
    Envelope envelope =
        new Envelope(kind, address, McInfo.EMPTY, message.headers(), message.hopsLeft());
    if (kind.isLmr()) {
      return new Letter(envelope, List.of(), false, List.of(body));
    }
    Body payload = Body.of(DataPayload.MEDIA_TYPE, DataPayload.ofText(text(body)).encode());
    return new Letter(envelope, List.of(signalling(address)), false, List.of(payload));
  }

  private static String text(Body body) throws RefusedException {
    if (!body.is(TEXT)
        || body.headers()
            .first("Content-Encoding")
            .filter(coding -> !coding.equalsIgnoreCase("identity"))
            .isPresent()) {
      throw unsupported("the body is not unencoded " + TEXT + ", but " + quote(body.mediaType()));
    }
    String charset = body.contentType().parameter("charset").orElse("UTF-8");
    try {
      return Payload.decode(ByteBuffer.wrap(body.octets()), Charset.forName(charset))
          .orElseThrow(() -> new RefusedException(Refusal.MALFORMED, "the text is not " + charset));
    } catch (IllegalArgumentException e) {
      throw unsupported("the character set " + quote(charset) + " is unknown");
    }
  }

  /** Plain SIP has no conversations, so each pair of users and each group has one for good. */
  private Signalling signalling(Address address) {
    String ends =
        address
            .group()
            .orElseGet(
                () ->
                    Stream.of(address.sender(), address.addressee())
                        .sorted()
                        .collect(Collectors.joining(" ")));
    Signalling message =
        new Signalling(
            new Signalling.Header(
                MessageType.SDS_SIGNALLING_PAYLOAD,
                0,
                clock.instant(),
                UUID.nameUUIDFromBytes(ends.getBytes(UTF_8)),
                UUID.randomUUID()));
    return hop.peer().data().receipts() && address.group().isEmpty()
        ? message.with(Information.SDS_DISPOSITION, (byte) Signalling.REPORT_DELIVERY)
        : message;
  }

  @Override
  public SipRequest write(Letter letter) throws RefusedException {
    Address address = letter.address();
    String sender =
        address.sender().equals(Address.SERVER) ? hop.settings().gatewayPsi() : address.sender();
    Body body =
        letter.kind().isLmr()
            ? letter.parts(Kind.LMR_MEDIA_TYPE).get(0)
            : Body.of(TEXT + ";charset=UTF-8", String.join("\r\n", lines(letter)).getBytes(UTF_8));
    return names.request(
        "MESSAGE",
        new PlainNames.Parties(sender, address.addressee(), address.group()),
        letter.envelope().headers(),
        body);
  }

  /** Whatever has no form as text is refused, so that no part of a message goes missing. */
  private static List<String> lines(Letter letter) throws RefusedException {
    Signalling first = letter.signalling().get(0);
    if (first
        .get(Information.APPLICATION)
        .or(() -> first.get(Information.EXTENDED_APPLICATION))
        .isPresent()) {
      throw unsupported("the message is for an application, which plain SIP cannot name");
    } else if (letter.kind().isNotification()) {
      if (letter.address().group().isPresent()) {
        throw unsupported("plain SIP has no notifications in a group");
      }
      return letter.signalling().stream()
          .map(message -> "[" + message.header().dispositionInWords() + "]")
          .toList();
    } else if (letter.kind() == Kind.FILE) {
      return Stream.concat(
              FileMetadata.of(first).name().map(Text::printable).stream(),
              Stream.of(first.fileUrl()))
          .toList();
    }
    List<String> lines = new ArrayList<>();
    for (Payload payload :
        DataPayload.parse(letter.parts(DataPayload.MEDIA_TYPE).get(0).octets()).payloads()) {
      lines.add(
          payload
              .text()
              .orElseThrow(
                  () ->
                      unsupported(
                          "a payload ("
                              + payload.contentTypeInWords()
                              + ") has no form as "
                              + TEXT)));
    }
    return lines;
  }

  /**
   * The notification that a short message asked for, made from a plain peer's answer. Only 200 says
   * that the user's device has the message (RFC 3428 7), and nothing says that it was read.
   */
  static Optional<Letter> receipt(Letter delivered, int status, Instant now) {
    if (delivered.kind() != Kind.SHORT_DATA) {
      return Optional.empty();
    }
    Signalling original = delivered.signalling().get(0);
    Envelope back =
        new Envelope(
            Kind.SHORT_DATA_NOTIFICATION,
            delivered.address().reversed(),
            McInfo.EMPTY,
            Headers.NONE,
            delivered.envelope().hopsLeft());
    boolean reachedUser = status == 200 && delivered.address().recipient().isPresent();
    return original
        .get(Information.SDS_DISPOSITION)
        .map(
            asked ->
                reachedUser && (asked[0] & Signalling.REPORT_DELIVERY) != 0
                    ? Signalling.DELIVERED
                    : Signalling.PREVENTED_BY_SYSTEM)
        .map(
            disposition ->
                new Signalling.Header(
                    MessageType.SDS_NOTIFICATION,
                    disposition,
                    now,
                    original.header().conversation(),
                    original.header().message()))
        .map(header -> new Letter(back, List.of(new Signalling(header)), false, List.of()));
  }

  private static RefusedException unsupported(String detail) {
    return new RefusedException(Refusal.UNSUPPORTED_CONTENT, detail);
  }
}
