package org.segy.gateway.media.floor;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;

/** An immutable floor control message: an RTCP APP packet named MCPT (TS 24.380 8.1, 8.2). */
public final class FloorMessage {
  private static final int HEADER_OCTETS = 12;
  private static final int VERSION = 0x80;
  private static final int PADDED = 0x20;
  private static final int WANTS_ACK = 0x10;
  private static final int APP = 204;
  private static final int MCPT = 0x4d435054;

  private final MessageType type;
  private final boolean wantsAck;
  private final int ssrc;
  private final List<Field> fields;

  private FloorMessage(MessageType type, boolean wantsAck, int ssrc, List<Field> fields) {
    this.type = type;
    this.wantsAck = wantsAck;
    this.ssrc = ssrc;
    this.fields = fields;
  }

  public static FloorMessage of(MessageType type) {
    return new FloorMessage(type, false, 0, List.of());
  }

  /** The floor messages in a datagram. Other RTCP packets and unknown messages are left out. */
  public static List<FloorMessage> decode(byte[] datagram) throws MalformedFloorException {
    List<FloorMessage> messages = new ArrayList<>();
    ByteBuffer in = ByteBuffer.wrap(datagram);
    int at = 0;
    do {
      if (datagram.length - at < Integer.BYTES || (in.get(at) & 0xc0) != VERSION) {
        throw new MalformedFloorException("not an RTCP packet");
      }
      int length = Integer.BYTES * (in.getChar(at + 2) + 1);
      if (length > datagram.length - at) {
        throw new MalformedFloorException("the packet is cut short");
      }
      decodeOne(in.slice(at, length)).ifPresent(messages::add);
      at += length;
    } while (at < datagram.length);
    return messages;
  }

  private static Optional<FloorMessage> decodeOne(ByteBuffer in) throws MalformedFloorException {
    int first = in.get(0);
    Optional<MessageType> type = MessageType.of(first & 0x0f);
    if (in.limit() < HEADER_OCTETS
        || Byte.toUnsignedInt(in.get(1)) != APP
        || in.getInt(8) != MCPT
        || type.isEmpty()) {
      return Optional.empty();
    }
    int padding = (first & PADDED) == 0 ? 0 : Byte.toUnsignedInt(in.get(in.limit() - 1));
    if (padding % Integer.BYTES != 0 || padding > in.limit() - HEADER_OCTETS) {
      throw new MalformedFloorException("wrong padding");
    }
    in.limit(in.limit() - padding).position(HEADER_OCTETS);
    List<Field> fields = new ArrayList<>();
    while (in.hasRemaining()) {
      fields.add(Field.read(in));
    }
    boolean wantsAck = (first & WANTS_ACK) != 0;
    return Optional.of(new FloorMessage(type.get(), wantsAck, in.getInt(4), fields));
  }

  public byte[] encode() {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    fields.forEach(field -> field.write(body));
    int length = HEADER_OCTETS + body.size();
    return ByteBuffer.allocate(length)
        .put((byte) (VERSION | subtype()))
        .put((byte) APP)
        .putShort((short) (length / Integer.BYTES - 1))
        .putInt(ssrc)
        .putInt(MCPT)
        .put(body.toByteArray())
        .array();
  }

  public MessageType type() {
    return type;
  }

  public boolean wantsAck() {
    return wantsAck;
  }

  /** The SSRC in the header. */
  public int ssrc() {
    return ssrc;
  }

  public Optional<String> text(FieldType field) {
    return value(field, 1).map(value -> new String(value, UTF_8));
  }

  /** The first two octets of a field. A priority is in the upper one. */
  public OptionalInt number(FieldType field) {
    return value(field, 2).stream().mapToInt(value -> ByteBuffer.wrap(value).getChar()).findFirst();
  }

  /** The SSRC of the speech that the message is about. */
  public OptionalInt speechSsrc() {
    return value(FieldType.SSRC, Integer.BYTES).stream()
        .mapToInt(value -> ByteBuffer.wrap(value).getInt())
        .findFirst();
  }

  /** The {@link Indicator} bits; those of a normal call if the message has none. */
  public int indicator() {
    return number(FieldType.INDICATOR).orElse(Indicator.NORMAL);
  }

  public FloorMessage from(int senderSsrc) {
    return new FloorMessage(type, wantsAck, senderSsrc, fields);
  }

  public FloorMessage wantingAck() {
    return new FloorMessage(type, true, ssrc, fields);
  }

  /** Adds a field of two octets. */
  public FloorMessage with(FieldType field, int number) {
    return with(field, new byte[] {(byte) (number >> 8), (byte) number});
  }

  /** Adds a text field, unless the text is too long for one. */
  public FloorMessage with(FieldType field, String text) {
    byte[] value = text.getBytes(UTF_8);
    return value.length > Field.MAX_SHORT_VALUE ? this : with(field, value);
  }

  private FloorMessage with(FieldType field, byte[] value) {
    List<Field> more = new ArrayList<>(fields);
    more.add(new Field(field.id, value));
    return withFields(more);
  }

  public FloorMessage withSpeechSsrc(int speechSsrc) {
    return with(FieldType.SSRC, ByteBuffer.allocate(6).putInt(speechSsrc).array());
  }

  /** Puts one SSRC in place of each that the fields name. */
  public FloorMessage replacingSpeechSsrcs(int speechSsrc) {
    return withFields(fields.stream().map(field -> field.withSpeechSsrc(speechSsrc)).toList());
  }

  /** Rewrites every user identity and functional alias. */
  public FloorMessage mapIdentities(UnaryOperator<String> map) throws MalformedFloorException {
    List<Field> mapped = new ArrayList<>();
    for (Field field : fields) {
      mapped.add(field.mapIdentities(map));
    }
    return withFields(mapped);
  }

  /** Adds the fields by which an answer finds its way back to the sender of a request. */
  FloorMessage answering(FloorMessage request) {
    List<Field> more = new ArrayList<>(fields);
    request.fields.stream()
        .filter(field -> field.isAnyOf(FieldType.USER_ID, FieldType.TRACK_INFO))
        .forEach(more::add);
    return withFields(more);
  }

  /** The Floor Ack for this message, from the kind of entity that {@code source} names. */
  FloorMessage ack(int source) {
    return of(MessageType.ACK)
        .with(FieldType.SOURCE, source)
        .with(FieldType.MESSAGE_TYPE, type.code << 8)
        .answering(this);
  }

  private int subtype() {
    return type.code | (wantsAck ? WANTS_ACK : 0);
  }

  private FloorMessage withFields(List<Field> changed) {
    return new FloorMessage(type, wantsAck, ssrc, changed);
  }

  private Optional<byte[]> value(FieldType wanted, int minOctets) {
    return fields.stream()
        .filter(field -> wanted.matches(field.id) && field.value.length >= minOctets)
        .map(field -> field.value)
        .findFirst();
  }

  @Override
  public String toString() {
    return "Floor " + type;
  }
}
