package org.segy.gateway.mcdata.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The attributes of a file (RFC 5547 6). Its size and hashes describe the object as it is
 * transferred. All else is kept octet for octet.
 *
 * @param text one character for each octet
 */
public record FileMetadata(String text) {
  private static final Pattern SELECTOR_LINE =
      Pattern.compile("(?imd)^(?:a=)?(?:file-selector:)?(?:name|size|type|hash):.*");

  /** Quoted text is matched too, so that nothing is looked for inside it. */
  private static final Pattern SELECTOR =
      Pattern.compile(
          "(?i)name:\"(?<name>[^\"]*)\"|\"[^\"]*\"|\\bsize:(?<size>\\d+)|\\bhash:(?<algorithm>[\\w-]+):(?<hash>[\\p{XDigit}:]+)");

  private static final Pattern AVAILABILITY =
      Pattern.compile("(?imd)^((?:a=)?file-availability:)([^\\r\\n]*)");
  private static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("EEE, dd MMM yyyy HH:mm:ss Z", Locale.ENGLISH)
          .withZone(ZoneOffset.UTC);
  private static final HexFormat HASH = HexFormat.ofDelimiter(":").withUpperCase();

  /** RFC 5547 requires the first. A hash of any other kind is rewritten as the last. */
  public static final List<String> HASHES = List.of("sha-1", "sha-256");

  public static FileMetadata of(Signalling offer) {
    return new FileMetadata(
        offer.get(Information.METADATA).map(value -> new String(value, ISO_8859_1)).orElse(""));
  }

  public Signalling into(Signalling offer) {
    return text.isEmpty() ? offer : offer.with(Information.METADATA, text.getBytes(ISO_8859_1));
  }

  public Optional<String> name() {
    return selected("name", match -> match.group("name")).stream()
        .findFirst()
        .map(name -> new String(name.getBytes(ISO_8859_1), UTF_8));
  }

  /** In decimal, without leading zeros. */
  public List<String> sizes() {
    return selected("size", match -> match.group("size").replaceFirst("^0+(?!$)", ""));
  }

  /** The hashes of one kind, in lower-case hex. */
  public List<String> hashes(String algorithm) {
    return selected(
            "hash",
            match ->
                match.group("algorithm").equalsIgnoreCase(algorithm) ? match.group("hash") : "")
        .stream()
        .filter(hash -> !hash.isEmpty())
        .map(hash -> hash.replace(":", "").toLowerCase(Locale.ROOT))
        .toList();
  }

  /** Until when the sender wants the file to be kept. */
  public Optional<Instant> availability() {
    try {
      return AVAILABILITY
          .matcher(text)
          .results()
          .findFirst()
          .map(
              match ->
                  DateTimeFormatter.RFC_1123_DATE_TIME.parse(
                      match.group(2).strip(), Instant::from));
    } catch (DateTimeParseException e) {
      return Optional.empty();
    }
  }

  /** Describes another object, wherever this describes the original. */
  public FileMetadata describing(long size, Function<String, byte[]> hashes, Instant until) {
    String selected =
        SELECTOR_LINE
            .matcher(text)
            .replaceAll(line -> Matcher.quoteReplacement(rewrite(line.group(), size, hashes)));
    return new FileMetadata(AVAILABILITY.matcher(selected).replaceAll("$1" + DATE.format(until)));
  }

  private static String rewrite(String line, long size, Function<String, byte[]> hashes) {
    Matcher match = SELECTOR.matcher(line);
    StringBuilder out = new StringBuilder();
    while (match.find()) {
      if (match.group("size") != null) {
        match.appendReplacement(out, "size:" + size);
      } else if (match.group("hash") != null) {
        String given = match.group("algorithm").toLowerCase(Locale.ROOT);
        String algorithm = HASHES.contains(given) ? given : HASHES.get(1);
        match.appendReplacement(
            out, "hash:" + algorithm + ":" + HASH.formatHex(hashes.apply(algorithm)));
      }
    }
    return match.appendTail(out).toString();
  }

  private List<String> selected(String group, Function<Matcher, String> value) {
    List<String> values = new ArrayList<>();
    for (Matcher line = SELECTOR_LINE.matcher(text); line.find(); ) {
      for (Matcher match = SELECTOR.matcher(line.group()); match.find(); ) {
        if (match.group(group) != null) {
          values.add(value.apply(match));
        }
      }
    }
    return values;
  }
}
