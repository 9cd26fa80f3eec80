package org.segy.gateway.media.floor;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/** One field of a floor control message: ID, length, value, and zeros up to a word boundary. */
final class Field {
  static final int MAX_SHORT_VALUE = 255;
  private static final int FIRST_LONG_ID = 192;

  final int id;
  final byte[] value;

  Field(int id, byte[] value) {
    this.id = id;
    this.value = value;
  }

  /** Reads from a buffer that holds a whole number of words, at least one. */
  static Field read(ByteBuffer in) throws MalformedFloorException {
    int id = Byte.toUnsignedInt(in.get());
    int length = id < FIRST_LONG_ID ? Byte.toUnsignedInt(in.get()) : in.getChar();
    byte[] value = take(in, length);
    in.position(in.position() + in.remaining() % Integer.BYTES);
    return new Field(id, value);
  }

  void write(ByteArrayOutputStream out) {
    out.write(id);
    if (id >= FIRST_LONG_ID) {
      out.write(value.length >> 8);
    }
    out.write(value.length);
    out.writeBytes(value);
    out.writeBytes(new byte[-out.size() & 3]);
  }

  boolean isAnyOf(FieldType... types) {
    return Arrays.stream(types).anyMatch(type -> type.matches(id));
  }

  Field mapIdentities(UnaryOperator<String> map) throws MalformedFloorException {
    if (isAnyOf(
        FieldType.GRANTED_PARTY,
        FieldType.USER_ID,
        FieldType.QUEUED_USER_ID,
        FieldType.FUNCTIONAL_ALIAS)) {
      return new Field(id, mapIdentity(value, map));
    }
    if (isAnyOf(FieldType.GRANTED_USERS, FieldType.QUEUED_USERS, FieldType.FUNCTIONAL_ALIASES)) {
      return new Field(id, mapList(map));
    }
    return this;
  }

  Field withSpeechSsrc(int ssrc) {
    ByteBuffer changed = ByteBuffer.wrap(value.clone());
    if (isAnyOf(FieldType.SSRC) && value.length >= Integer.BYTES) {
      changed.putInt(0, ssrc);
    } else if (isAnyOf(FieldType.SSRCS)) {
      // A count and spare octets come first.
      for (int at = value.length - Integer.BYTES; at > 0; at -= Integer.BYTES) {
        changed.putInt(at, ssrc);
      }
    }
    return new Field(id, changed.array());
  }

  /** A count, then a length and an identity for each entry. */
  private byte[] mapList(UnaryOperator<String> map) throws MalformedFloorException {
    ByteBuffer in = ByteBuffer.wrap(value);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int count = takeOctet(in);
    out.write(count);
    for (int i = 0; i < count; i++) {
      byte[] identity = mapIdentity(take(in, takeOctet(in)), map);
      out.write(identity.length);
      out.writeBytes(identity);
    }
    return fitting(out.toByteArray());
  }

  private static byte[] mapIdentity(byte[] identity, UnaryOperator<String> map)
      throws MalformedFloorException {
    try {
      String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(identity)).toString();
      return text.isEmpty() ? identity : fitting(map.apply(text).getBytes(UTF_8));
    } catch (CharacterCodingException e) {
      throw new MalformedFloorException("an identity is not UTF-8");
    }
  }

  private static byte[] fitting(byte[] value) throws MalformedFloorException {
    if (value.length > MAX_SHORT_VALUE) {
      throw new MalformedFloorException("mapped identities do not fit in a field");
    }
    return value;
  }

  private static int takeOctet(ByteBuffer in) throws MalformedFloorException {
    return Byte.toUnsignedInt(take(in, 1)[0]);
  }

  private static byte[] take(ByteBuffer in, int length) throws MalformedFloorException {
    if (length > in.remaining()) {
      throw new MalformedFloorException("a field is cut short");
    }
    byte[] octets = new byte[length];
    in.get(octets);
    return octets;
  }
}
