package org.segy.kms.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAccessor;
import java.util.Optional;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;

/** The one place where a user's or a peer's octets become text, and their text is made safe. */
public final class Text {
  private static final int MAX_QUOTED = 200;

  private Text() {}

  /** Decodes UTF-8, or UTF-16 or UTF-32 of either byte order, with or without a byte-order mark. */
  public static String decode(byte[] octets) throws MikeySakkeException {
    return decode(octets, markedCharset(octets).orElse(UTF_8));
  }

  static String decode(byte[] octets, Charset charset) throws MikeySakkeException {
    CharsetDecoder decoder = charset.newDecoder();
    CharBuffer text = CharBuffer.allocate((int) (octets.length * decoder.maxCharsPerByte()) + 1);
    boolean failed = decoder.decode(ByteBuffer.wrap(octets), text, true).isError();
    text.flip();
    if (failed) {
      long line = 1 + text.chars().filter(c -> c == '\n').count();
      throw new MikeySakkeException(
          Defect.MALFORMED, "line " + line + " is not " + charset + " text; save it as UTF-8");
    }
    // Joining two files, or saving through two tools, can leave more than one mark.
    while (text.hasRemaining() && text.charAt(0) == '\uFEFF') {
      text.get();
    }
    return text.toString();
  }

  /** The encoding that a byte-order mark shows, or the zeros beside a first ASCII character. */
  static Optional<Charset> markedCharset(byte[] octets) {
    if (octets.length < 4) {
      return Optional.empty();
    }
    int head = ByteBuffer.wrap(octets).getInt();
    if (head >>> 8 == 0xefbbbf) {
      return Optional.of(UTF_8);
    } else if (head == 0xfffe0000 || head == 0x0000feff) {
      return Optional.of(Charset.forName("UTF-32"));
    } else if (head != 0 && (head & 0x00ffffff) == 0) {
      return Optional.of(Charset.forName("UTF-32LE"));
    } else if (head != 0 && head >>> 8 == 0) {
      return Optional.of(Charset.forName("UTF-32BE"));
    } else if (head >>> 16 == 0xfffe || (octets[0] != 0 && octets[1] == 0)) {
      return Optional.of(UTF_16LE);
    } else if (head >>> 16 == 0xfeff || (octets[0] == 0 && octets[1] != 0)) {
      return Optional.of(UTF_16BE);
    }
    return Optional.empty();
  }

  /** Reads an ISO 8601 date, or date and time. Without a zone it is UTC. */
  public static Instant instant(String text) throws MikeySakkeException {
    String iso = text.strip().replace(' ', 'T');
    try {
      if (iso.indexOf(':') < 0) {
        return LocalDate.parse(iso).atStartOfDay().toInstant(ZoneOffset.UTC);
      }
      TemporalAccessor time =
          DateTimeFormatter.ISO_DATE_TIME.parseBest(iso, OffsetDateTime::from, LocalDateTime::from);
      return time instanceof LocalDateTime local
          ? local.toInstant(ZoneOffset.UTC)
          : Instant.from(time);
    } catch (DateTimeException e) {
      throw new MikeySakkeException(
          Defect.MALFORMED, quote(text) + " is not a time such as 2026-01-31T12:00:00Z");
    }
  }

  /** Someone else's text, in quotes and shortened, fit for an error message. */
  public static String quote(String text) {
    String head = text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text;
    return '"' + printable(head) + '"';
  }

  /** Escapes whatever could break a log line, or steer a terminal. */
  public static String printable(String text) {
    StringBuilder out = new StringBuilder(text.length());
    for (int c : text.codePoints().toArray()) {
      switch (Character.getType(c)) {
        case Character.CONTROL,
            Character.FORMAT,
            Character.SURROGATE,
            Character.LINE_SEPARATOR,
            Character.PARAGRAPH_SEPARATOR ->
            out.append(String.format("\\u%04x", c));
        default -> out.appendCodePoint(c);
      }
    }
    return out.toString();
  }
}
