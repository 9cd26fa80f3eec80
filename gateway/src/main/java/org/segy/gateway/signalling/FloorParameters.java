package org.segy.gateway.signalling;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The {@code a=fmtp:MCPTT} parameters of a floor control section (TS 24.380 clause 14).
 *
 * @param audioSsrc {@code mc_ssrc}: what the reader is to send speech with
 * @param floorSsrc {@code mc_floor_ssrc}: what the reader is to send floor messages with
 */
public record FloorParameters(
    boolean queueing,
    Optional<Integer> priority,
    boolean granted,
    boolean implicitRequest,
    Optional<Integer> audioSsrc,
    Optional<Integer> floorSsrc) {
  public static final FloorParameters NONE = parse("");

  /** Unknown parameters, and numbers out of range, are ignored. */
  static FloorParameters parse(String text) {
    HeaderValue list = HeaderValue.parse("MCPTT;" + text);
    return new FloorParameters(
        // The second spelling is in use.
        list.parameter("mc_queueing").or(() -> list.parameter("mc_queing")).isPresent(),
        number(list, "mc_priority", 255),
        list.parameter("mc_granted").isPresent(),
        list.parameter("mc_implicit_request").isPresent(),
        number(list, "mc_ssrc", 0xffffffffL),
        number(list, "mc_floor_ssrc", 0xffffffffL));
  }

  String encode() {
    List<String> list = new ArrayList<>();
    if (queueing) {
      list.add("mc_queueing");
    }
    priority.ifPresent(level -> list.add("mc_priority=" + level));
    if (granted) {
      list.add("mc_granted");
    }
    if (implicitRequest) {
      list.add("mc_implicit_request");
    }
    audioSsrc.ifPresent(ssrc -> list.add("mc_ssrc=" + Integer.toUnsignedString(ssrc)));
    floorSsrc.ifPresent(ssrc -> list.add("mc_floor_ssrc=" + Integer.toUnsignedString(ssrc)));
    return String.join(";", list);
  }

  private static Optional<Integer> number(HeaderValue list, String name, long limit) {
    return list.parameter(name)
        .filter(digits -> digits.matches("\\d{1,10}"))
        .map(Long::parseLong)
        .filter(value -> value <= limit)
        .map(Long::intValue);
  }
}
