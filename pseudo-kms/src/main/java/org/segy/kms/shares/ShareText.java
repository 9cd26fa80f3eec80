package org.segy.kms.shares;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.segy.kms.text.Text.printable;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bouncycastle.jcajce.provider.digest.SHA256;
import org.segy.kms.text.Text;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;

/**
 * A share as text that can be printed and typed in again, version 1. It passes through strings,
 * which cannot be erased, so this is for ceremonies and not for the key holder.
 */
public final class ShareText {
  private static final HexFormat HEX = HexFormat.of();
  private static final String DIGITS = "0123456789abcdef";
  private static final String VERSION = "1";
  private static final int GROUP = 4;
  private static final int CHECK_DIGITS = 8;
  private static final Pattern LINE = Pattern.compile("\\h*([a-z-]+)\\h*[:=](.*)");

  /** In the order in which they are written and hashed. */
  private enum Field {
    SEGY_SHARE("\\d{1,3}"),
    SET("[0-9a-f]{16}"),
    NUMBER("[1-9]\\d?"),
    NEEDED("[1-9]\\d?"),
    GENERATION("[1-9]\\d{0,6}"),
    FINGERPRINT("[0-9a-f]{64}"),
    SECRET("[0-9a-f]{64}"),
    CHECK("[0-9a-f]{8}");

    private final String form;

    Field(String form) {
      this.form = form;
    }

    String key() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    boolean isHex() {
      return form.startsWith("[0-9a-f]");
    }
  }

  private ShareText() {}

  /** The heading is for people, and need not be typed in again. */
  public static byte[] write(Share share, String heading) {
    Map<Field, String> values = new EnumMap<>(Field.class);
    values.put(Field.SEGY_SHARE, VERSION);
    values.put(Field.SET, share.label().set());
    values.put(Field.NUMBER, Integer.toString(share.number()));
    values.put(Field.NEEDED, Integer.toString(share.label().needed()));
    values.put(Field.GENERATION, Integer.toString(share.label().generation()));
    values.put(Field.FINGERPRINT, share.label().fingerprint());
    values.put(Field.SECRET, share.value().expose(HEX::formatHex));
    values.put(Field.CHECK, checksum(values));
    StringBuilder text = new StringBuilder();
    heading.lines().forEach(line -> text.append("# ").append(printable(line)).append('\n'));
    values.forEach(
        (field, value) ->
            text.append(
                "%-13s%s\n".formatted(field.key() + ":", field.isHex() ? grouped(value) : value)));
    return text.toString().getBytes(UTF_8);
  }

  /** Groups of four, eight to a line. */
  private static String grouped(String hex) {
    return hex.replaceAll("(.{32})(?=.)", "$1\n")
        .replaceAll("(\\w{4})(?=\\w)", "$1 ")
        .replace("\n", "\n" + " ".repeat(13));
  }

  /** Takes any letter case and spacing, and O, I and L for the digits that they look like. */
  public static Share read(byte[] octets) throws MikeySakkeException {
    Map<Field, String> values = fields(Text.decode(octets));
    if (!values.containsKey(Field.SEGY_SHARE)) {
      throw fault("it is not a share: there is no line \"segy-share: 1\"");
    } else if (!VERSION.equals(values.get(Field.SEGY_SHARE))) {
      throw new MikeySakkeException(
          Defect.UNSUPPORTED, "this release reads only \"segy-share: 1\"");
    }
    for (Field field : Field.values()) {
      requireForm(field, values.getOrDefault(field, ""));
    }
    if (!checksum(values).equals(values.get(Field.CHECK))) {
      throw fault(
          "it has been mistyped"
              + locateMistake(values).map(where -> ", probably in " + where).orElse(""));
    }
    Function<Field, String> value = field -> values.getOrDefault(field, "");
    return new Share(
        new Share.Label(
            value.apply(Field.SET),
            Integer.parseInt(value.apply(Field.NEEDED)),
            Integer.parseInt(value.apply(Field.GENERATION)),
            value.apply(Field.FINGERPRINT)),
        Integer.parseInt(value.apply(Field.NUMBER)),
        Secret.takeFrom(HEX.parseHex(value.apply(Field.SECRET))));
  }

  // No error repeats a line, since any might be the secret.
  private static Map<Field, String> fields(String text) throws MikeySakkeException {
    Map<Field, String> values = new EnumMap<>(Field.class);
    Field field = null;
    List<String> lines =
        text.toLowerCase(Locale.ROOT).lines().map(line -> line.replaceFirst("#.*", "")).toList();
    for (int i = 0; i < lines.size(); i++) {
      Matcher named = LINE.matcher(lines.get(i));
      if (named.matches()) {
        field = field(named.group(1), i + 1);
        if (values.put(field, digits(named.group(2))) != null) {
          throw fault(
              "line "
                  + (i + 1)
                  + " repeats \""
                  + field.key()
                  + "\"; give each share a file of its own");
        }
      } else if (field != null) {
        values.merge(field, digits(lines.get(i)), String::concat);
      }
    }
    return values;
  }

  private static Field field(String key, int line) throws MikeySakkeException {
    return Stream.of(Field.values())
        .filter(field -> field.key().equals(key))
        .findAny()
        .orElseThrow(() -> fault("line " + line + " has a name that a share does not have"));
  }

  private static String digits(String typed) {
    return typed.replaceAll("[\\h\\p{Pd}\\p{Cf}]", "").replace('o', '0').replaceAll("[il]", "1");
  }

  private static void requireForm(Field field, String value) throws MikeySakkeException {
    if (value.isEmpty()) {
      throw fault("\"" + field.key() + "\" is missing");
    } else if (!value.matches(field.form)) {
      String wanted =
          field.isHex() ? field.form.replaceAll(".*\\{|}", "") + " hex digits" : "a small number";
      throw fault(
          "\"%s\" should be %s, and has %d characters"
              .formatted(field.key(), wanted, value.length()));
    }
  }

  /** The start of SHA-256 over the values before it, each followed by a line feed. */
  private static String checksum(Map<Field, String> values) {
    StringBuilder lines = new StringBuilder();
    values.forEach((field, value) -> lines.append(field == Field.CHECK ? "" : value + "\n"));
    byte[] digest = new SHA256.Digest().digest(lines.toString().getBytes(UTF_8));
    return HEX.formatHex(digest).substring(0, CHECK_DIGITS);
  }

  /** Where one changed digit, or two exchanged, would satisfy the checksum. Nothing is mended. */
  private static Optional<String> locateMistake(Map<Field, String> typed) {
    for (Map.Entry<Field, String> entry : typed.entrySet()) {
      for (int i = 0; i < entry.getValue().length(); i++) {
        for (String candidate : slips(entry.getValue(), i)) {
          Map<Field, String> mended = new EnumMap<>(typed);
          mended.put(entry.getKey(), candidate);
          if (checksum(mended).equals(mended.get(Field.CHECK))) {
            String group = entry.getKey().isHex() ? "group " + (i / GROUP + 1) + " of " : "";
            return Optional.of(group + "\"" + entry.getKey().key() + "\"");
          }
        }
      }
    }
    return Optional.empty();
  }

  private static List<String> slips(String value, int at) {
    String before = value.substring(0, at);
    List<String> slips = new ArrayList<>();
    DIGITS.chars().forEach(digit -> slips.add(before + (char) digit + value.substring(at + 1)));
    if (at + 1 < value.length()) {
      slips.add(before + value.charAt(at + 1) + value.charAt(at) + value.substring(at + 2));
    }
    return slips;
  }

  private static MikeySakkeException fault(String detail) {
    return new MikeySakkeException(Defect.MALFORMED, detail);
  }
}
