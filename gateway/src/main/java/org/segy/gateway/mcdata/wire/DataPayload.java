package org.segy.gateway.mcdata.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** The DATA PAYLOAD message: what a short message says. */
public record DataPayload(List<Payload> payloads) {
  public static final String MEDIA_TYPE = "application/vnd.3gpp.mcdata-payload";

  private static final int TYPE = MessageType.DATA_PAYLOAD.number();
  private static final int HEADER_OCTETS = 2;

  public static DataPayload ofText(String text) {
    return new DataPayload(List.of(new Payload(Payload.TEXT, text.getBytes(UTF_8))));
  }

  /** Reads a whole message. */
  public static DataPayload parse(byte[] octets) throws RefusedException {
    if (octets.length == 0 || octets[0] != TYPE) {
      throw malformed("the payload part is not a DATA PAYLOAD");
    }
    return parseIfWhole(octets)
        .orElseThrow(
            () -> malformed("the DATA PAYLOAD is cut short after " + octets.length + " octets"));
  }

  /**
   * Reads the plaintext of a protected payload, or of a series so far. Only the lengths inside it
   * show where a series ends.
   *
   * @param alone whether it is known not to be split, so that it needs no length
   * @return empty if more must follow
   */
  public static Optional<DataPayload> fromPlaintext(byte[] octets, boolean alone)
      throws RefusedException {
    // Hyperlinks have the content type 3 too, but none has "x" as its second letter.
    boolean isMessage =
        octets.length > HEADER_OCTETS
            && octets[0] == TYPE
            && octets[HEADER_OCTETS] == Information.PAYLOAD.iei;
    if (isMessage || (octets.length > 0 && octets[0] == Information.PAYLOAD.iei)) {
      return parseIfWhole(octets);
    }
    return alone ? Optional.of(new DataPayload(List.of(Payload.of(octets)))) : Optional.empty();
  }

  /** Takes the message, or one Payload element. */
  private static Optional<DataPayload> parseIfWhole(byte[] octets) throws RefusedException {
    ByteBuffer in = ByteBuffer.wrap(octets);
    List<Payload> payloads = new ArrayList<>();
    try {
      int count = octets[0] == TYPE ? in.getShort() & 0xff : 1;
      while (payloads.size() < count && in.hasRemaining()) {
        if (Information.next(in) != Information.PAYLOAD) {
          throw malformed("the DATA PAYLOAD holds something other than its payloads");
        }
        payloads.add(Payload.of(Information.PAYLOAD.read(in)));
      }
      if (count == 0 || in.hasRemaining()) {
        throw malformed("the DATA PAYLOAD is empty, or goes on after its " + count + " payloads");
      }
      return payloads.size() == count
          ? Optional.of(new DataPayload(List.copyOf(payloads)))
          : Optional.empty();
    } catch (BufferUnderflowException e) {
      return Optional.empty();
    }
  }

  /** The protected payload inside a clear DATA PAYLOAD, if it is framed so. */
  public static Optional<byte[]> unframe(byte[] octets) throws RefusedException {
    if (octets.length <= HEADER_OCTETS
        || octets[0] != TYPE
        || octets[HEADER_OCTETS] != Information.PROTECTED_PAYLOAD.iei) {
      return Optional.empty();
    }
    ByteBuffer in = ByteBuffer.wrap(octets).position(HEADER_OCTETS);
    try {
      byte[] sealed = Information.PROTECTED_PAYLOAD.read(in);
      if (in.hasRemaining()) {
        throw malformed(
            "the DATA PAYLOAD has more after its protected payload, which no tag covers");
      }
      return Optional.of(sealed);
    } catch (BufferUnderflowException e) {
      throw malformed("the DATA PAYLOAD ends inside its protected payload");
    }
  }

  /** Puts a protected payload inside a clear DATA PAYLOAD. */
  public static byte[] frame(byte[] sealed) throws RefusedException {
    ByteArrayOutputStream out = start(1);
    Information.PROTECTED_PAYLOAD.write(out, sealed);
    return out.toByteArray();
  }

  public byte[] encode() throws RefusedException {
    ByteArrayOutputStream out = start(payloads.size());
    for (Payload payload : payloads) {
      Information.PAYLOAD.write(out, payload.value());
    }
    return out.toByteArray();
  }

  /** What to protect inside a {@link #frame}: the Payload element, if there is only one. */
  public byte[] encodeForFrame() throws RefusedException {
    byte[] message = encode();
    return payloads.size() == 1
        ? Arrays.copyOfRange(message, HEADER_OCTETS, message.length)
        : message;
  }

  private static ByteArrayOutputStream start(int count) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(TYPE);
    out.write(count);
    return out;
  }

  private static RefusedException malformed(String detail) {
    return new RefusedException(Refusal.MALFORMED, detail);
  }
}
