package org.segy.gateway.config;

import static org.segy.kms.text.Text.quote;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.jcajce.provider.digest.SHA256;
import org.jspecify.annotations.Nullable;
import org.segy.kms.text.Text;
import org.segy.mikeysakke.MikeySakkeException;
import org.snakeyaml.engine.v2.common.ScalarStyle;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.nodes.Tag;

/**
 * One value in the configuration file, which knows its name and line and so can report itself.
 *
 * <p>It remembers which keys were asked for. Whatever no reader asked for is unknown, so there is
 * no separate list of keys to keep in step with the readers.
 */
final class Setting {
  private static final Node NOTHING = new ScalarNode(Tag.NULL, "", ScalarStyle.PLAIN);
  private static final Pattern DURATION = Pattern.compile("(\\d{1,10}) ?(ms|s|m|h|d)?");
  private static final Pattern HOST_AND_PORT = Pattern.compile("(\\[.+]|[^:]+):(\\d{1,5})");

  private final Path file;
  private final MessageDigest contents;
  private final String name;
  private final int line;
  private final Node node;
  private final Set<String> askedFor = new HashSet<>();
  private @Nullable Map<String, Setting> entries;
  private @Nullable List<Setting> items;

  Setting(Path file, byte[] content, Node root) {
    this(file, new SHA256.Digest(), "", root, root);
    contents.update(content);
  }

  private Setting(Path file, MessageDigest contents, String name, Node start, Node node) {
    this.file = file;
    this.contents = contents;
    this.name = name;
    this.line = start.getStartMark().map(mark -> mark.getLine() + 1).orElse(1);
    this.node = node;
  }

  /** The value of a key. A key with nothing after it counts as absent. */
  Optional<Setting> get(String key) {
    askedFor.add(key);
    return Optional.ofNullable(children().get(key)).filter(value -> !value.isEmpty());
  }

  Setting require(String key) {
    return get(key).orElseThrow(() -> missing(key));
  }

  /** A section that may be left out, which is the same as leaving it empty. */
  Setting section(String key) {
    return get(key).orElseGet(() -> new Setting(file, contents, childName(key), node, NOTHING));
  }

  /** A mapping whose keys the user chooses. */
  Map<String, Setting> entries() {
    askedFor.addAll(children().keySet());
    return Collections.unmodifiableMap(children());
  }

  /** The items of a list. A single value stands for a list of one. */
  List<Setting> list() {
    if (!(node instanceof SequenceNode sequence)) {
      return isEmpty() ? List.of() : List.of(this);
    }
    if (items == null) {
      items =
          sequence.getValue().stream().map(n -> new Setting(file, contents, name, n, n)).toList();
    }
    return items;
  }

  <T> List<T> list(Function<Setting, T> reader) {
    return list().stream().map(reader).toList();
  }

  boolean isMapping() {
    return node instanceof MappingNode;
  }

  String text() {
    if (!(node instanceof ScalarNode scalar) || isEmpty() || scalar.getValue().isBlank()) {
      throw error("expected one value");
    }
    return scalar.getValue().strip();
  }

  /** Hands the text to a constructor, and reports its objection as this setting's. */
  <T> T parse(Function<String, T> parser) {
    try {
      return parser.apply(text());
    } catch (IllegalArgumentException e) {
      throw error(String.valueOf(e.getMessage()));
    }
  }

  boolean bool() {
    return switch (text().toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw expected("true or false");
    };
  }

  /** A switch that is off unless set. */
  boolean flag(String key) {
    return get(key).map(Setting::bool).orElse(false);
  }

  int integer(int min, int max) {
    if (text().matches("\\d{1,10}")) {
      long value = Long.parseLong(text());
      if (value >= min && value <= max) {
        return (int) value;
      }
    }
    throw expected("a whole number from " + min + " to " + max);
  }

  /** Seconds, or a number with a unit such as {@code 30d}. */
  Duration duration(Duration min, Duration max) {
    Matcher match = DURATION.matcher(text());
    if (match.matches()) {
      long count = Long.parseLong(match.group(1));
      Duration value =
          switch (match.group(2) == null ? "s" : match.group(2)) {
            case "ms" -> Duration.ofMillis(count);
            case "m" -> Duration.ofMinutes(count);
            case "h" -> Duration.ofHours(count);
            case "d" -> Duration.ofDays(count);
            default -> Duration.ofSeconds(count);
          };
      if (value.compareTo(min) >= 0 && value.compareTo(max) <= 0) {
        return value;
      }
    }
    throw expected("a time from " + spell(min) + " to " + spell(max) + ", in ms, s, m, h or d");
  }

  Instant instant() {
    try {
      return Text.instant(text());
    } catch (MikeySakkeException e) {
      throw error(e.getMessage());
    }
  }

  /** A constant, written in lower case with hyphens. */
  <E extends Enum<E>> E oneOf(Class<E> type) {
    E[] constants = type.getEnumConstants();
    List<String> words =
        Arrays.stream(constants)
            .map(constant -> constant.name().toLowerCase(Locale.ROOT).replace('_', '-'))
            .toList();
    int index = words.indexOf(text().toLowerCase(Locale.ROOT));
    if (index < 0) {
      throw expected("one of " + String.join(", ", words));
    }
    return constants[index];
  }

  /** {@code 192.0.2.1:8443} or {@code [2001:db8::1]:8443}. */
  InetSocketAddress socketAddress() {
    Matcher match = HOST_AND_PORT.matcher(text());
    if (!match.matches() || Integer.parseInt(match.group(2)) > 65535) {
      throw expected("an address and a port, such as 127.0.0.1:8443 or \"[::1]:8443\"");
    }
    try {
      return new InetSocketAddress(
          InetAddress.getByName(match.group(1)), Integer.parseInt(match.group(2)));
    } catch (UnknownHostException e) {
      throw error("unknown host " + quote(match.group(1)));
    }
  }

  /** A path, relative to the configuration file. */
  Path path() {
    try {
      return resolve(text());
    } catch (InvalidPathException e) {
      throw expected("a path");
    }
  }

  Path resolve(String path) {
    return file.toAbsolutePath().resolveSibling(path).normalize();
  }

  /** The content of the file that this setting names. */
  byte[] fileContent(int maxOctets) {
    try {
      byte[] content = UserFiles.read(path(), maxOctets);
      contents.update(content);
      return content;
    } catch (IOException e) {
      throw error(UserFiles.explain(e));
    }
  }

  /** SHA-256 of the file, and of those that it names and that have been read. Ask once, last. */
  String digest() {
    return HexFormat.of().formatHex(contents.digest());
  }

  /** Fails on the first key, here or below, that no reader asked for. */
  void rejectUnknownKeys() {
    List<Setting> below = new ArrayList<>(items == null ? List.of() : items);
    if (entries != null) {
      for (String key : entries.keySet()) {
        if (!askedFor.contains(key)) {
          throw unknown(key, Spelling.nearest(key, askedFor));
        }
      }
      below.addAll(entries.values());
    }
    below.forEach(Setting::rejectUnknownKeys);
  }

  ConfigException error(String problem) {
    String subject = name.isEmpty() ? "" : name + ": ";
    return new ConfigException(file + ":" + line + ": " + Text.printable(subject + problem));
  }

  ConfigException expected(String what) {
    return error("expected " + what + ", not " + quote(text()));
  }

  /** A required key that is absent has most often been misspelt, so point at that line. */
  ConfigException missing(String key) {
    List<String> unread = children().keySet().stream().filter(k -> !askedFor.contains(k)).toList();
    return Spelling.nearest(key, unread)
        .map(misspelt -> unknown(misspelt, Optional.of(key)))
        .orElseGet(() -> error(quote(key) + " is missing"));
  }

  private ConfigException unknown(String key, Optional<String> meant) {
    String hint = meant.map(word -> "; did you mean " + quote(word) + "?").orElse("");
    return children().getOrDefault(key, this).error("unknown key" + hint);
  }

  private Map<String, Setting> children() {
    if (entries == null) {
      entries = isEmpty() ? Map.of() : readChildren();
    }
    return entries;
  }

  private Map<String, Setting> readChildren() {
    if (!(node instanceof MappingNode mapping)) {
      throw error("expected keys with values, as in \"key: value\"");
    }
    Map<String, Setting> children = new LinkedHashMap<>();
    for (NodeTuple pair : mapping.getValue()) {
      String key = new Setting(file, contents, name, pair.getKeyNode(), pair.getKeyNode()).text();
      Setting child =
          new Setting(file, contents, childName(key), pair.getKeyNode(), pair.getValueNode());
      Setting earlier = children.put(key, child);
      if (earlier != null) {
        throw child.error("already set at line " + earlier.line);
      }
    }
    return children;
  }

  private String childName(String key) {
    return name.isEmpty() ? key : name + "." + key;
  }

  private boolean isEmpty() {
    return node.getTag().equals(Tag.NULL);
  }

  private static String spell(Duration time) {
    if (time.toMillisPart() != 0) {
      return time.toMillis() + "ms";
    }
    return time.toDays() > 1 ? time.toDays() + "d" : time.toSeconds() + "s";
  }
}
