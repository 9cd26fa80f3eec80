package org.segy.gateway.mcdata.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** The value of a Payload element: some data, and what kind it is (TS 24.282 15.2.13). */
public final class Payload {
  public static final int TEXT = 1;
  static final int FILE_URL = 4;
  private static final int HYPERLINKS = 3;
  private static final int CODED_TEXT = 10;
  private static final List<String> CONTENT_TYPES =
      List.of(
          "text",
          "binary",
          "hyperlinks",
          "file URL",
          "location",
          "enhanced status",
          "interworking",
          "altitude",
          "location timestamp",
          "coded text");

  /** By their IANA numbers. Every JDK has these. */
  private static final Map<Integer, String> CHARSETS =
      Map.of(
          3,
          "US-ASCII",
          4,
          "ISO-8859-1",
          106,
          "UTF-8",
          1000,
          "UTF-16BE",
          1013,
          "UTF-16BE",
          1014,
          "UTF-16LE",
          1015,
          "UTF-16");

  private final int contentType;
  private final byte[] data;

  public Payload(int contentType, byte[] data) {
    this.contentType = contentType;
    this.data = data.clone();
  }

  public static Payload of(byte[] value) throws RefusedException {
    if (value.length == 0) {
      throw new RefusedException(Refusal.MALFORMED, "a payload has no content type");
    }
    return new Payload(Byte.toUnsignedInt(value[0]), Arrays.copyOfRange(value, 1, value.length));
  }

  public int contentType() {
    return contentType;
  }

  public String contentTypeInWords() {
    return contentType >= 1 && contentType <= CONTENT_TYPES.size()
        ? CONTENT_TYPES.get(contentType - 1)
        : "content type " + contentType;
  }

  public byte[] data() {
    return data.clone();
  }

  /** Empty if it is not text, or not in the character set that it claims. */
  public Optional<String> text() {
    ByteBuffer in = ByteBuffer.wrap(data);
    if (contentType == CODED_TEXT && data.length >= Short.BYTES) {
      return Optional.ofNullable(CHARSETS.get((int) in.getShort()))
          .flatMap(name -> decode(in, Charset.forName(name)));
    }
    return contentType == TEXT || contentType == HYPERLINKS ? decode(in, UTF_8) : Optional.empty();
  }

  /** Empty if the octets are not of that character set: nothing is replaced. */
  public static Optional<String> decode(ByteBuffer octets, Charset charset) {
    try {
      return Optional.of(charset.newDecoder().decode(octets).toString());
    } catch (CharacterCodingException e) {
      return Optional.empty();
    }
  }

  byte[] value() {
    return ByteBuffer.allocate(1 + data.length).put((byte) contentType).put(data).array();
  }
}
