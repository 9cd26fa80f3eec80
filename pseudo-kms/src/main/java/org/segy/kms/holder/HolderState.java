package org.segy.kms.holder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.segy.kms.text.Text.quote;

import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.text.DurableFiles;

/**
 * The folder in which a key holder remembers what the gateway must not be able to undo: each node's
 * last audit seal, and the ceremonies. It holds no secret. Each is a properties file of version 1.
 */
public record HolderState(Path directory) {
  private static final String VERSION = "1";
  private static final String SEAL = "seal-";
  private static final String CEREMONY = "ceremony-";
  private static final String FACT = "fact.";
  private static final int MAX_NODES = 64;
  private static final int MAX_CEREMONIES = 256;

  /** Fails unless the folder is there, or can be made, and can be written. */
  public void prepare() throws IOException {
    Files.createDirectories(directory);
    Files.delete(Files.createTempFile(directory, "new", ""));
  }

  /** Leaves a ceremony for the gateway to enter in its audit log. */
  public void note(Instant time, String name, Map<String, String> facts)
      throws HsmUnavailableException {
    Properties values = new Properties();
    values.setProperty("time", time.toString());
    values.setProperty("name", name);
    facts.forEach((fact, value) -> values.setProperty(FACT + fact, value));
    write(CEREMONY + time.toEpochMilli() + "-" + UUID.randomUUID(), values);
  }

  /** The latest, oldest first. */
  public List<Ceremony> ceremonies() throws HsmUnavailableException {
    List<String> files = list(CEREMONY);
    List<Ceremony> ceremonies = new ArrayList<>();
    for (String file : files.subList(Math.max(0, files.size() - MAX_CEREMONIES), files.size())) {
      ceremonies.add(read(file, values -> ceremony(file.substring(CEREMONY.length()), values)));
    }
    return ceremonies;
  }

  private static Ceremony ceremony(String id, Properties values) {
    Map<String, String> facts =
        values.stringPropertyNames().stream()
            .filter(key -> key.startsWith(FACT))
            .collect(Collectors.toMap(key -> key.substring(FACT.length()), values::getProperty));
    return new Ceremony(id, Instant.parse(value(values, "time")), value(values, "name"), facts);
  }

  Optional<AuditSeal> latestSeal(String node) throws HsmUnavailableException {
    String file = sealFile(node);
    if (Files.notExists(directory.resolve(file))) {
      return Optional.empty();
    }
    return Optional.of(
        read(
            file,
            values ->
                new AuditSeal(
                    Long.parseLong(value(values, "serial")),
                    Long.parseLong(value(values, "number")),
                    value(values, "link"),
                    Instant.parse(value(values, "time")),
                    value(values, "tag"))));
  }

  void keepSeal(String node, AuditSeal seal) throws HsmUnavailableException {
    String file = sealFile(node);
    if (Files.notExists(directory.resolve(file)) && list(SEAL).size() >= MAX_NODES) {
      throw new HsmUnavailableException(
          "the key holder already seals for %d nodes; remove the seal files of old ones from %s"
              .formatted(MAX_NODES, directory));
    }
    Properties values = new Properties();
    values.setProperty("serial", Long.toString(seal.serial()));
    values.setProperty("number", Long.toString(seal.number()));
    values.setProperty("link", seal.link());
    values.setProperty("time", seal.time().toString());
    values.setProperty("tag", seal.tag());
    write(file, values);
  }

  private static String sealFile(String node) {
    if (!node.matches("[\\w.-]{1,63}")) {
      throw new IllegalArgumentException(quote(node) + " is not the name of a node");
    }
    return SEAL + node;
  }

  private List<String> list(String prefix) throws HsmUnavailableException {
    try (Stream<Path> files = Files.list(directory)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.startsWith(prefix))
          .sorted()
          .toList();
    } catch (IOException e) {
      throw failure("list", directory, e);
    }
  }

  private <T> T read(String name, Function<Properties, T> reader) throws HsmUnavailableException {
    Path file = directory.resolve(name);
    try (Reader text = Files.newBufferedReader(file)) {
      Properties values = new Properties();
      values.load(text);
      if (!value(values, "version").equals(VERSION)) {
        throw new IOException("it is of a later release");
      }
      return reader.apply(values);
    } catch (IOException | IllegalArgumentException | DateTimeException e) {
      throw failure("read", file, e);
    }
  }

  private static String value(Properties values, String key) {
    String value = values.getProperty(key);
    if (value == null) {
      throw new IllegalArgumentException("it has no " + key);
    }
    return value;
  }

  private void write(String name, Properties values) throws HsmUnavailableException {
    values.setProperty("version", VERSION);
    try {
      StringWriter text = new StringWriter();
      values.store(text, null);
      DurableFiles.replace(directory.resolve(name), text.toString().getBytes(UTF_8));
    } catch (IOException e) {
      throw failure("write", directory.resolve(name), e);
    }
  }

  private static HsmUnavailableException failure(String verb, Path file, Exception cause) {
    return new HsmUnavailableException("the key holder cannot " + verb + " " + file + ": " + cause);
  }
}
