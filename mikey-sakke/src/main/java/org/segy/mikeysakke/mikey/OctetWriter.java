package org.segy.mikeysakke.mikey;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;

/** Writes big-endian fields, and never a length that does not fit its field. */
final class OctetWriter {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  OctetWriter u8(int value) {
    return number(1, value);
  }

  OctetWriter u16(int value) {
    return number(2, value);
  }

  OctetWriter number(int length, long value) {
    if (value >>> (length * Byte.SIZE) != 0) {
      throw new IllegalArgumentException(value + " does not fit in " + length + " octets");
    }
    for (int i = length - 1; i >= 0; i--) {
      out.write((int) (value >>> (i * Byte.SIZE)));
    }
    return this;
  }

  OctetWriter octets(byte[] octets) {
    out.writeBytes(octets);
    return this;
  }

  OctetWriter counted8(byte[] octets) {
    return u8(octets.length).octets(octets);
  }

  /** For fields whose size a peer or a user decides. */
  OctetWriter counted16(byte[] octets, String field) throws MikeySakkeException {
    if (octets.length > 0xffff) {
      throw new MikeySakkeException(
          Defect.OVERSIZED, field + " would have " + octets.length + " octets; 65535 fit");
    }
    return u16(octets.length).octets(octets);
  }

  OctetWriter countedUri(String uri) throws MikeySakkeException {
    byte[] octets = uri.getBytes(UTF_8);
    if (OctetReader.uri(octets).isEmpty()) {
      throw new MikeySakkeException(
          Defect.MALFORMED, "a URI is empty or holds a control character");
    }
    return counted16(octets, "a URI");
  }

  byte[] toOctets() {
    return out.toByteArray();
  }
}
