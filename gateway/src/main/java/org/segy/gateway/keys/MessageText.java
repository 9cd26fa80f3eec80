package org.segy.gateway.keys;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.segy.kms.text.Text;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.mikey.IMessage;

/**
 * The one reader of messages as people bring them: binary, hex, base64, or in the {@code
 * a=key-mgmt:mikey} lines of some SDP. Text may be wrapped, and in any Unicode encoding.
 */
public final class MessageText {
  /** The most that one input may hold. Read one octet more, so that an excess is noticed. */
  public static final int MAX_OCTETS = 16 << 20;

  private static final int MAX_LINES = 250_000;
  private static final int MIKEY_VERSION = 1;
  // White space, and the invisible characters and the quotes that come along with a paste.
  private static final Pattern STRAY = Pattern.compile("[\\s\\p{Z}\\p{Cf}\"'`]");
  private static final Pattern HEX_PUNCTUATION = Pattern.compile("[0\\\\][xX]|[:,-]");
  private static final Pattern NOT_HEX = Pattern.compile("[^0-9A-Fa-f]");
  private static final Pattern NOT_BASE64 = Pattern.compile("[^A-Za-z0-9+/=]");
  private static final Pattern BASE64_LINE = Pattern.compile("[A-Za-z0-9+/]*+={0,2}");
  private static final Pattern KEY_MGMT = Pattern.compile("(?i)key-mgmt:mikey");
  // Version 1, data type 26, then a T payload.
  private static final String HEX_START = "011a05";
  private static final String BASE64_START = "ARoF";

  /** The text of one message, without anything stray, and the line on which it starts. */
  private record Passage(int line, StringBuilder text) {
    Passage(int line, String text) {
      this(line, new StringBuilder(text));
    }
  }

  private MessageText() {}

  /** Gives the octets of each message, at least one, for {@link IMessage#parse} to judge. */
  public static List<byte[]> read(byte[] input) throws MikeySakkeException {
    if (input.length > MAX_OCTETS) {
      throw new MikeySakkeException(Defect.OVERSIZED, "the input is larger than 16 MiB");
    } else if (input.length > 0 && input[0] == MIKEY_VERSION) {
      return List.of(withoutFinalLineEnd(input));
    }
    List<String> lines = linesWithoutStrays(input);
    String whole = String.join("", lines);
    if (whole.isEmpty()) {
      throw malformed("the input is empty");
    }
    List<Passage> passages = inSdp(lines);
    if (passages.isEmpty()) {
      requireBareMessages(whole);
      // A line of one wrapped message may happen to begin as a message does.
      Optional<byte[]> single = asOneMessage(whole);
      if (single.isPresent()) {
        return List.of(single.get());
      }
      passages = lineByLine(lines);
    }
    List<byte[]> messages = new ArrayList<>();
    for (Passage passage : passages) {
      messages.add(decode(passage));
    }
    return List.copyOf(messages);
  }

  /** The same as {@link #read}, where exactly one message is wanted. */
  public static byte[] readOne(byte[] input) throws MikeySakkeException {
    List<byte[]> messages = read(input);
    if (messages.size() > 1) {
      throw malformed("the input holds " + messages.size() + " messages; give one");
    }
    return messages.get(0);
  }

  private static List<String> linesWithoutStrays(byte[] input) throws MikeySakkeException {
    String text;
    try {
      text = Text.decode(input);
    } catch (MikeySakkeException e) {
      throw malformed("the input is neither a binary MIKEY message nor text: " + e.getMessage());
    }
    if (text.lines().skip(MAX_LINES).findAny().isPresent()) {
      throw new MikeySakkeException(Defect.OVERSIZED, "the input has over " + MAX_LINES + " lines");
    }
    return text.lines().map(line -> STRAY.matcher(line).replaceAll("")).toList();
  }

  /** A signature can end in any octet, so a line end is dropped only if that mends the message. */
  private static byte[] withoutFinalLineEnd(byte[] binary) {
    int end = binary.length;
    for (char lineEnd : new char[] {'\n', '\r'}) {
      if (binary[end - 1] == lineEnd && parses(Arrays.copyOf(binary, --end))) {
        return Arrays.copyOf(binary, end);
      }
    }
    return binary.clone();
  }

  /** An offer may repeat one message for each of its media, and that counts once. */
  private static List<Passage> inSdp(List<String> lines) {
    List<Passage> passages = new ArrayList<>();
    boolean continuing = false;
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      Matcher attribute = KEY_MGMT.matcher(line);
      if (attribute.find()) {
        passages.add(new Passage(i + 1, line.substring(attribute.end())));
        continuing = true;
      } else if (continuing && BASE64_LINE.matcher(line).matches()) {
        passages.get(passages.size() - 1).text.append(line);
      } else {
        continuing = false;
      }
    }
    Set<String> seen = new HashSet<>();
    passages.removeIf(passage -> !seen.add(passage.text.toString()));
    return passages;
  }

  private static void requireBareMessages(String whole) throws MikeySakkeException {
    if (whole.startsWith("<")) {
      throw malformed("the input is XML, not a MIKEY message");
    } else if (whole.startsWith("v=0") || whole.contains("SIP/2.0")) {
      throw malformed("the input is SDP or SIP with no a=key-mgmt:mikey line");
    }
  }

  private static Optional<byte[]> asOneMessage(String whole) {
    try {
      return Optional.of(decode(new Passage(1, whole))).filter(MessageText::parses);
    } catch (MikeySakkeException e) {
      return Optional.empty(); // Reading line by line will name the fault and its place.
    }
  }

  private static List<Passage> lineByLine(List<String> lines) {
    List<Passage> passages = new ArrayList<>();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      if (line.isEmpty()) {
        continue;
      }
      if (passages.isEmpty() || line.startsWith(BASE64_START) || startsAsHex(hexDigits(line))) {
        passages.add(new Passage(i + 1, line));
      } else {
        passages.get(passages.size() - 1).text.append(line);
      }
    }
    return passages;
  }

  /** The base64 of a MIKEY message starts with AR or AQ, so it is never taken for hex. */
  private static byte[] decode(Passage passage) throws MikeySakkeException {
    String subject = "the message at line " + passage.line;
    String text = passage.text.toString();
    String digits = hexDigits(text);
    Matcher notHex = NOT_HEX.matcher(digits);
    if (digits.isEmpty()) {
      throw malformed(subject + " is empty");
    } else if (!notHex.find()) {
      if (digits.length() % 2 != 0) {
        throw new MikeySakkeException(
            Defect.TRUNCATED, subject + " has an odd number of hex digits");
      }
      return HexFormat.of().parseHex(digits);
    } else if (startsAsHex(digits)) {
      throw malformed(subject + " has " + Text.quote(notHex.group()) + " among its hex digits");
    }
    return decodeBase64(text.replace('-', '+').replace('_', '/'), subject);
  }

  private static byte[] decodeBase64(String text, String subject) throws MikeySakkeException {
    Matcher foreign = NOT_BASE64.matcher(text);
    if (foreign.find()) {
      throw malformed(
          subject + " is neither hex nor base64: it has " + Text.quote(foreign.group()));
    }
    try {
      return Base64.getDecoder().decode(text);
    } catch (IllegalArgumentException e) {
      throw malformed(subject + " is base64 that is cut short, or goes on after its padding");
    }
  }

  private static String hexDigits(String text) {
    return HEX_PUNCTUATION.matcher(text).replaceAll("");
  }

  private static boolean startsAsHex(String digits) {
    return digits.regionMatches(true, 0, HEX_START, 0, HEX_START.length());
  }

  private static boolean parses(byte[] octets) {
    try {
      IMessage.parse(octets);
      return true;
    } catch (MikeySakkeException e) {
      return false;
    }
  }

  private static MikeySakkeException malformed(String detail) {
    return new MikeySakkeException(Defect.MALFORMED, detail);
  }
}
