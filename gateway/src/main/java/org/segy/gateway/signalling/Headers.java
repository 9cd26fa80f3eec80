package org.segy.gateway.signalling;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** The header fields of a SIP message or a MIME part, in order. Names match in any letter case. */
public record Headers(List<Field> fields) {
  public static final Headers NONE = new Headers(List.of());

  private static final Pattern TOKEN = Pattern.compile("[\\w.!%*+`'~-]+");
  private static final Pattern CONTROL = Pattern.compile("[\\x00-\\x08\\x0a-\\x1f\\x7f]");

  /** One field. It cannot hold a line break, so no value can add a field of its own. */
  public record Field(String name, String value) {
    public Field {
      if (!TOKEN.matcher(name).matches() || CONTROL.matcher(value).find()) {
        throw new IllegalArgumentException("not a header field");
      }
    }
  }

  public Headers {
    fields = List.copyOf(fields);
  }

  public static Headers of(String name, String value) {
    return NONE.with(name, value);
  }

  /** Reads lines of {@code name: value}, joining those that are folded. */
  public static Headers parse(String lines) throws RefusedException {
    List<Field> fields = new ArrayList<>();
    for (String line : lines.replaceAll("\r?\n[ \t]+", " ").split("\r?\n", -1)) {
      if (line.isEmpty()) {
        continue;
      }
      int colon = line.indexOf(':');
      try {
        fields.add(
            new Field(
                line.substring(0, Math.max(colon, 0)).stripTrailing(),
                line.substring(colon + 1).strip()));
      } catch (IllegalArgumentException e) {
        throw new RefusedException(
            Refusal.MALFORMED, "header " + (fields.size() + 1) + " is not \"name: value\"");
      }
    }
    return new Headers(fields);
  }

  public Headers with(String name, String value) {
    return with(new Headers(List.of(new Field(name, value))));
  }

  public Headers with(Headers more) {
    List<Field> joined = new ArrayList<>(fields);
    joined.addAll(more.fields);
    return new Headers(joined);
  }

  /** The fields with these names. */
  public Headers only(String... names) {
    return new Headers(fields.stream().filter(field -> isAmong(field, names)).toList());
  }

  public Headers without(String... names) {
    return new Headers(fields.stream().filter(field -> !isAmong(field, names)).toList());
  }

  public Optional<String> first(String name) {
    return fields.stream().filter(field -> isAmong(field, name)).map(Field::value).findFirst();
  }

  /** The items of a list, whether they come joined by commas or in several fields. */
  public List<String> items(String name) {
    return only(name).fields.stream()
        .flatMap(field -> HeaderValue.split(field.value(), ',').stream())
        .toList();
  }

  /** Whether a list such as {@code Supported} holds a token. */
  public boolean lists(String name, String token) {
    return items(name).stream().anyMatch(token::equalsIgnoreCase);
  }

  /** The fields as they are sent, each ending in CRLF. */
  public String encode() {
    StringBuilder lines = new StringBuilder();
    fields.forEach(
        field -> lines.append(field.name()).append(": ").append(field.value()).append("\r\n"));
    return lines.toString();
  }

  private static boolean isAmong(Field field, String... names) {
    for (String name : names) {
      if (name.equalsIgnoreCase(field.name())) {
        return true;
      }
    }
    return false;
  }
}
