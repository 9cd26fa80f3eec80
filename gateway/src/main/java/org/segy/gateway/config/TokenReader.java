package org.segy.gateway.config;

import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.segy.hsm.RootKind;
import org.segy.hsm.TokenSettings;

/** Reads the settings of a PKCS#11 token. */
final class TokenReader {
  private TokenReader() {}

  static RootKind rootKind(Setting hsm) {
    return hsm.get("root").map(TokenReader::vendorsKind).orElse(RootKind.GENERIC_SECRET);
  }

  static TokenSettings token(Setting hsm) {
    return new TokenSettings(
        hsm.require("module").path(),
        hsm.require("token").text(),
        secretFile(hsm, "pin"),
        environment(hsm.section("environment")),
        hsm.get("init-string").map(Setting::text),
        hsm.get("deadline")
            .map(deadline -> deadline.duration(Duration.ofMillis(50), Duration.ofMinutes(1)))
            .orElse(TokenSettings.DEFAULT_DEADLINE));
  }

  /** The file behind {@code NAME-file} or {@code NAME-credential}. An inline secret is refused. */
  static Path secretFile(Setting section, String name) {
    Optional<Setting> file = section.get(name + "-file");
    Optional<Setting> credential = section.get(name + "-credential");
    List<String> choices = List.of(name + "-file", name + "-credential");
    Optional<Setting> inline = section.get(name);
    if (inline.isPresent()) {
      throw inline.get().error("a secret is never inline; use " + String.join(" or ", choices));
    } else if (file.isPresent() && credential.isPresent()) {
      throw credential.get().error("set only one of " + String.join(" and ", choices));
    }
    return credential
        .map(TokenReader::credential)
        .or(() -> file.map(Setting::path))
        .orElseThrow(() -> section.missing(name + "-file"));
  }

  // Outside its unit, a command falls back on where the unit loads the credential from.
  private static Path credential(Setting name) {
    String directory =
        System.getenv().getOrDefault("CREDENTIALS_DIRECTORY", "/etc/segy/credentials");
    return Path.of(directory, ConfigReader.checkedName(name.text(), name));
  }

  private static Map<String, String> environment(Setting section) {
    Map<String, String> variables = new HashMap<>();
    section
        .entries()
        .forEach(
            (name, value) -> {
              if (!name.matches("[A-Za-z_]\\w*")) {
                throw value.error("not the name of an environment variable");
              }
              boolean isPath = value.text().startsWith("./") || value.text().startsWith("../");
              variables.put(name, isPath ? value.path().toString() : value.text());
            });
    return variables;
  }

  private static RootKind vendorsKind(Setting root) {
    String keyType = root.require("key-type").text();
    return root.require("mechanism").parse(mechanism -> RootKind.parse(keyType, mechanism));
  }
}
