package org.segy.gateway.audit;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One point of an audit chain, which stands for all that came before it. */
public record AuditHead(long number, String link) {
  private static final Pattern FORM = Pattern.compile("([1-9]\\d{0,17}):([0-9a-f]{64})");

  /** Reads {@code NUMBER:LINK}. */
  public static AuditHead parse(String text) {
    Matcher parts = FORM.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "a head is a record's number, a colon and 64 hex digits, as the log prints it");
    }
    return new AuditHead(Long.parseLong(parts.group(1)), parts.group(2));
  }

  @Override
  public String toString() {
    return number + ":" + link;
  }
}
