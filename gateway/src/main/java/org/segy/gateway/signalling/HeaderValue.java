package org.segy.gateway.signalling;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * A value and its parameters, such as {@code multipart/mixed;boundary="b"} or {@code "Al"
 * <sip:al@example.org>;tag=1}.
 *
 * @param parameters by lower-case name, without quotes; a flag has the empty value
 */
public record HeaderValue(String value, Map<String, String> parameters) {
  public static HeaderValue parse(String text) {
    List<String> pieces = split(text, ';');
    Map<String, String> parameters = new HashMap<>();
    for (String piece : pieces.subList(Math.min(1, pieces.size()), pieces.size())) {
      String[] pair = piece.split("=", 2);
      parameters.putIfAbsent(
          pair[0].strip().toLowerCase(Locale.ROOT), pair.length == 1 ? "" : unquote(pair[1]));
    }
    return new HeaderValue(pieces.isEmpty() ? "" : pieces.get(0), Map.copyOf(parameters));
  }

  public Optional<String> parameter(String name) {
    return Optional.ofNullable(parameters.get(name));
  }

  /** The URI of an address, without its display name and angle brackets. */
  public String uri() {
    int open = value.lastIndexOf('<');
    return open >= 0 && value.endsWith(">") ? value.substring(open + 1, value.length() - 1) : value;
  }

  /** The value as a count, such as the seconds of {@code Expires}. */
  public OptionalLong number() {
    return value.matches("\\d{1,18}")
        ? OptionalLong.of(Long.parseLong(value))
        : OptionalLong.empty();
  }

  /** Splits at each separator that is outside quotes and angle brackets, dropping empty pieces. */
  static List<String> split(String text, char separator) {
    List<String> pieces = new ArrayList<>();
    boolean quoted = false;
    boolean bracketed = false;
    int start = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (quoted && c == '\\') {
        i++;
      } else if (c == '"' && !bracketed) {
        quoted = !quoted;
      } else if (!quoted && (c == '<' || c == '>')) {
        bracketed = c == '<';
      } else if (!quoted && !bracketed && c == separator) {
        pieces.add(text.substring(start, i).strip());
        start = i + 1;
      }
    }
    pieces.add(text.substring(start).strip());
    pieces.removeIf(String::isEmpty);
    return pieces;
  }

  private static String unquote(String text) {
    String value = text.strip();
    return value.length() >= 2 && value.startsWith("\"") && value.endsWith("\"")
        ? value.substring(1, value.length() - 1).replaceAll("\\\\(.)", "$1")
        : value;
  }
}
