package org.segy.gateway.mcdata.wire;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Locale;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** The information elements of MCData messages (TS 24.282 15.2). */
public enum Information {
  IN_REPLY_TO(0x21, 16),
  APPLICATION(0x22, 1),
  SENDER(0x51),
  APPLICATION_METADATA(0x53),
  PAYLOAD(0x78),
  METADATA(0x79),
  PROTECTED_PAYLOAD(0x7a),
  GROUP(0x7b),
  RECIPIENT(0x7c),
  EXTENDED_APPLICATION(0x7d),
  LOCATION(0x7e),
  SDS_DISPOSITION(0x80),
  FD_DISPOSITION(0x90),
  MANDATORY_DOWNLOAD(0xa0);

  private static final int COUNTED = -1;
  private static final int FIRST_HALF_OCTET_IEI = 0x80;
  private static final int LOW_HALF = 0x0f;

  final int iei;
  private final int octets;

  Information(int iei) {
    this(iei, COUNTED);
  }

  Information(int iei, int octets) {
    this.iei = iei;
    this.octets = octets;
  }

  /** Which element comes next. An unknown one has no known length, so it cannot be skipped. */
  static Information next(ByteBuffer in) throws RefusedException {
    int first = Byte.toUnsignedInt(in.get(in.position()));
    int iei = first >= FIRST_HALF_OCTET_IEI ? first & ~LOW_HALF : first;
    return Arrays.stream(values())
        .filter(element -> element.iei == iei)
        .findFirst()
        .orElseThrow(
            () ->
                new RefusedException(
                    Refusal.MALFORMED,
                    "octet %d of an MCData message starts the unknown element %02x"
                        .formatted(in.position(), first)));
  }

  /** Reads the element and gives its value, or throws {@link BufferUnderflowException}. */
  byte[] read(ByteBuffer in) {
    byte first = in.get();
    if (iei >= FIRST_HALF_OCTET_IEI) {
      return new byte[] {(byte) (first & LOW_HALF)};
    }
    byte[] value = new byte[octets == COUNTED ? Short.toUnsignedInt(in.getShort()) : octets];
    in.get(value);
    return value;
  }

  void write(ByteArrayOutputStream out, byte[] value) throws RefusedException {
    if (iei >= FIRST_HALF_OCTET_IEI) {
      out.write(iei | value[0]);
      return;
    } else if (value.length > 0xffff) {
      throw new RefusedException(
          Refusal.MESSAGE_TOO_LARGE,
          "the " + label() + " would have " + value.length + " octets; 65535 fit");
    }
    out.write(iei);
    if (octets == COUNTED) {
      out.write(value.length >>> Byte.SIZE);
      out.write(value.length);
    }
    out.writeBytes(value);
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
