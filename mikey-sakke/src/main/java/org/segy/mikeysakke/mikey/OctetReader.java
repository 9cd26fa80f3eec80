package org.segy.mikeysakke.mikey;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.Optional;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;

/** Reads big-endian fields. Every parser here goes through it, so none can overrun. */
final class OctetReader {
  private final byte[] octets;
  private final String subject;
  private int position;

  OctetReader(byte[] octets, String subject) {
    this.octets = octets;
    this.subject = subject;
  }

  int remaining() {
    return octets.length - position;
  }

  int u8(String field) throws MikeySakkeException {
    return (int) number(1, field);
  }

  int u16(String field) throws MikeySakkeException {
    return (int) number(2, field);
  }

  int int32(String field) throws MikeySakkeException {
    return (int) number(4, field);
  }

  long number(int length, String field) throws MikeySakkeException {
    long value = 0;
    for (byte octet : octets(length, field)) {
      value = (value << Byte.SIZE) | Byte.toUnsignedInt(octet);
    }
    return value;
  }

  /** A field that follows its one-octet length. */
  byte[] counted8(String field) throws MikeySakkeException {
    return octets(u8(field), field);
  }

  /** A field that follows its two-octet length. */
  byte[] counted16(String field) throws MikeySakkeException {
    return octets(u16(field), field);
  }

  /** The value of a TLV-E element, whatever its IEI. */
  byte[] element(String field) throws MikeySakkeException {
    u8(field);
    return counted16(field);
  }

  byte[] octets(int length, String field) throws MikeySakkeException {
    if (length > remaining()) {
      throw new MikeySakkeException(
          Defect.TRUNCATED, subject + " ends after " + octets.length + " octets, inside " + field);
    }
    position += length;
    return Arrays.copyOfRange(octets, position - length, position);
  }

  void requireEnd(String lastField) throws MikeySakkeException {
    if (remaining() > 0) {
      throw new MikeySakkeException(
          Defect.MALFORMED, subject + " has " + remaining() + " octets after " + lastField);
    }
  }

  /** Octets as a URI, provided that they are UTF-8 with no control character. */
  static Optional<String> uri(byte[] octets) {
    try {
      return Optional.of(UTF_8.newDecoder().decode(ByteBuffer.wrap(octets)).toString())
          .filter(text -> !text.isEmpty() && text.chars().noneMatch(Character::isISOControl));
    } catch (CharacterCodingException e) {
      return Optional.empty();
    }
  }
}
