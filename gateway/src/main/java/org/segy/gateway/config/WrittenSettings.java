package org.segy.gateway.config;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** The values of a file as they are written, to tell what a reload would change. */
public final class WrittenSettings {
  /** All else needs a restart, so a new setting can never be silently ignored by a reload. */
  private static final Set<String> RELOADED =
      Set.of("peers", "routes", "groups", "patches", "operators", "dispatcher");

  // Not a record, which would print it: some vendors take credentials in hsm.init-string.
  private final Setting root;

  WrittenSettings(Setting root) {
    this.root = root;
  }

  /** Only after the file has been checked, since this counts as asking for every key. */
  private Map<List<String>, List<String>> values() {
    Map<List<String>, List<String>> values = new LinkedHashMap<>();
    add(List.of(), root, values);
    return values;
  }

  private static void add(
      List<String> path, Setting setting, Map<List<String>, List<String>> values) {
    if (setting.isMapping()) {
      setting
          .entries()
          .forEach(
              (key, value) ->
                  add(Stream.concat(path.stream(), Stream.of(key)).toList(), value, values));
    } else if (setting.list().equals(List.of(setting))) {
      values.computeIfAbsent(path, unused -> new ArrayList<>()).add(setting.text());
    } else {
      setting.list().forEach(item -> add(path, item, values));
    }
  }

  /** The settings that differ and that only a restart applies, such as {@code listen.https}. */
  public List<String> needingRestart(WrittenSettings next) {
    return differences(next)
        .filter(path -> !RELOADED.contains(path.get(0)))
        .map(path -> String.join(".", path))
        .toList();
  }

  /** What differs, no more finely than {@code peers.police} or {@code routes}. */
  public List<String> changedIn(WrittenSettings next) {
    return differences(next)
        .map(path -> path.size() > 2 ? path.get(0) + "." + path.get(1) : path.get(0))
        .distinct()
        .toList();
  }

  private Stream<List<String>> differences(WrittenSettings next) {
    var before = values();
    var after = next.values();
    return Stream.concat(before.keySet().stream(), after.keySet().stream())
        .distinct()
        .filter(path -> !Objects.equals(before.get(path), after.get(path)));
  }
}
