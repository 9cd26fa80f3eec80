package org.segy.gateway.signalling;

import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * One RTP payload format of a media section.
 *
 * @param encoding as in {@code a=rtpmap}, such as {@code AMR-WB/16000}
 * @param parameters as in {@code a=fmtp}
 */
public record Codec(int payloadType, String encoding, Optional<String> parameters) {
  /** The speech formats of RFC 3551 that need no {@code a=rtpmap}. */
  static final Map<Integer, String> STATIC =
      Map.of(
          0, "PCMU/8000",
          3, "GSM/8000",
          4, "G723/8000",
          8, "PCMA/8000",
          9, "G722/8000",
          13, "CN/8000",
          15, "G728/8000",
          18, "G729/8000");

  /** The payload type that RFC 3551 gives an encoding. */
  public static Optional<Integer> staticType(String encoding) {
    return STATIC.keySet().stream()
        .filter(type -> encoding.equalsIgnoreCase(STATIC.get(type)))
        .findFirst();
  }

  /** False for tones and comfort noise, which cannot carry a call by themselves. */
  public boolean isSpeech() {
    return !canonical().startsWith("telephone-event/") && !canonical().startsWith("cn/");
  }

  /** In hertz. */
  public int clockRate() {
    return Integer.parseInt(encoding.split("/", -1)[1]);
  }

  /** Whether one's payloads can be handed to a decoder of the other as they are. */
  public boolean sameFormatAs(Codec other) {
    return canonical().equals(other.canonical()) && octetAligned() == other.octetAligned();
  }

  private String canonical() {
    return encoding.toLowerCase(Locale.ROOT).replaceFirst("^([^/]+/\\d+)/1$", "$1");
  }

  // The two packings of AMR are different formats under one name (RFC 4867 8.3.1).
  private boolean octetAligned() {
    return canonical().startsWith("amr")
        && HeaderValue.parse("amr;" + parameters.orElse(""))
            .parameter("octet-align")
            .equals(Optional.of("1"));
  }
}
