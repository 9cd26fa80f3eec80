package org.segy.gateway.mcdata.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** An SDS or FD signalling payload, or a notification. It is immutable. */
public final class Signalling {
  public static final String MEDIA_TYPE = "application/vnd.3gpp.mcdata-signalling";

  /** The bit of an SDS disposition request that asks for a report of delivery. */
  public static final int REPORT_DELIVERY = 1;

  /** Two dispositions of an SDS notification. */
  public static final int DELIVERED = 2;

  public static final int PREVENTED_BY_SYSTEM = 5;

  private static final List<String> SDS_DISPOSITIONS =
      List.of("undelivered", "delivered", "read", "delivered and read", "no report is possible");
  private static final List<String> FD_DISPOSITIONS =
      List.of("file accepted", "file rejected", "file downloaded", "file deferred");

  /**
   * The part that every such message has.
   *
   * @param disposition what a notification reports; otherwise 0
   */
  public record Header(
      MessageType type, int disposition, Instant time, UUID conversation, UUID message) {
    public String dispositionInWords() {
      List<String> words = type == MessageType.FD_NOTIFICATION ? FD_DISPOSITIONS : SDS_DISPOSITIONS;
      return disposition >= 1 && disposition <= words.size()
          ? words.get(disposition - 1)
          : "disposition " + disposition;
    }
  }

  private final Header header;
  private final Map<Information, byte[]> elements;

  public Signalling(Header header) {
    this(header, new EnumMap<>(Information.class));
  }

  private Signalling(Header header, Map<Information, byte[]> elements) {
    this.header = header;
    this.elements = elements;
  }

  /** Takes the elements in any order. */
  public static Signalling parse(byte[] octets) throws RefusedException {
    ByteBuffer in = ByteBuffer.wrap(octets);
    try {
      Header header = readHeader(in);
      Map<Information, byte[]> elements = new EnumMap<>(Information.class);
      while (in.hasRemaining()) {
        Information element = Information.next(in);
        if (elements.put(element, element.read(in)) != null) {
          throw new RefusedException(
              Refusal.MALFORMED, "the " + header.type + " has more than one " + element.label());
        }
      }
      return new Signalling(header, elements);
    } catch (BufferUnderflowException e) {
      throw new RefusedException(
          Refusal.MALFORMED,
          "the signalling message is cut short after " + octets.length + " octets");
    }
  }

  private static Header readHeader(ByteBuffer in) throws RefusedException {
    int first = Byte.toUnsignedInt(in.get());
    MessageType type =
        MessageType.of(first)
            .filter(known -> known.number() == first && known != MessageType.DATA_PAYLOAD)
            .orElseThrow(
                () ->
                    new RefusedException(
                        Refusal.UNSUPPORTED_CONTENT,
                        "a signalling message of type %02x is not carried".formatted(first)));
    int disposition = type.isNotification() ? Byte.toUnsignedInt(in.get()) : 0;
    long seconds =
        ((long) Byte.toUnsignedInt(in.get()) << Integer.SIZE) | Integer.toUnsignedLong(in.getInt());
    return new Header(
        type,
        disposition,
        Instant.ofEpochSecond(seconds),
        new UUID(in.getLong(), in.getLong()),
        new UUID(in.getLong(), in.getLong()));
  }

  /** Writes only the elements that belong in its type, since some servers refuse any other. */
  public byte[] encode() throws RefusedException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(header.type.number());
    if (header.type.isNotification()) {
      out.write(header.disposition);
    }
    long seconds = header.time.getEpochSecond();
    out.write((int) (seconds >>> Integer.SIZE));
    out.writeBytes(ByteBuffer.allocate(Integer.BYTES).putInt((int) seconds).array());
    for (UUID id : List.of(header.conversation, header.message)) {
      out.writeBytes(
          ByteBuffer.allocate(2 * Long.BYTES)
              .putLong(id.getMostSignificantBits())
              .putLong(id.getLeastSignificantBits())
              .array());
    }
    for (Information element : header.type.elements()) {
      byte[] value = elements.get(element);
      if (value != null) {
        element.write(out, value);
      }
    }
    return out.toByteArray();
  }

  public Header header() {
    return header;
  }

  public Optional<byte[]> get(Information element) {
    return Optional.ofNullable(elements.get(element)).map(byte[]::clone);
  }

  public Signalling with(Information element, byte... value) {
    Map<Information, byte[]> more = new EnumMap<>(Information.class);
    more.putAll(elements);
    more.put(element, value.clone());
    return new Signalling(header, more);
  }

  public Optional<String> sender() {
    return get(Information.SENDER).map(uri -> new String(uri, UTF_8));
  }

  public Signalling withSender(String uri) {
    return with(Information.SENDER, uri.getBytes(UTF_8));
  }

  /** The same message with its sender, if it names one, under another name. */
  public Signalling renamed(UnaryOperator<String> naming) {
    return sender().map(naming).map(this::withSender).orElse(this);
  }

  /** Where the file of an FD signalling payload is. */
  public String fileUrl() throws RefusedException {
    Payload payload = Payload.of(get(Information.PAYLOAD).orElseThrow(Signalling::noUrl));
    if (payload.contentType() != Payload.FILE_URL) {
      throw noUrl();
    }
    return new String(payload.data(), UTF_8);
  }

  public Signalling withFileUrl(String url) {
    return with(Information.PAYLOAD, new Payload(Payload.FILE_URL, url.getBytes(UTF_8)).value());
  }

  private static RefusedException noUrl() {
    return new RefusedException(Refusal.MALFORMED, "the FD SIGNALLING PAYLOAD has no file URL");
  }
}
