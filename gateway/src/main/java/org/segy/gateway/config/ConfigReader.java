package org.segy.gateway.config;

import java.time.Duration;
import java.util.List;
import org.segy.gateway.calls.CallSettings;
import org.segy.gateway.policy.Boundary;

/** Reads the top level of the file, and the gateway's own settings. */
final class ConfigReader {
  private static final Duration DEFAULT_CLOCK_WINDOW = Duration.ofMinutes(5);

  private ConfigReader() {}

  static Config read(Setting root) {
    Config.Kms kms = KmsReader.gateway(root);
    Boundary boundary = BoundaryReader.read(root, kms.uri());
    CallSettings calls = CallReader.read(root, kms.uri());
    Config config =
        new Config(
            root.get("node").map(ConfigReader::name).orElse("main"),
            root.digest(),
            kms,
            tls(root.section("tls"), kms),
            root.get("store").map(Setting::path).orElse(root.resolve("segy.db")),
            listen(root.section("listen")),
            root.get("clock-window")
                .map(window -> window.duration(Duration.ofSeconds(1), Duration.ofHours(1)))
                .orElse(DEFAULT_CLOCK_WINDOW),
            boundary.withPatches(PatchReader.read(root, boundary, calls)),
            calls);
    root.rejectUnknownKeys();
    return config;
  }

  private static Config.Tls tls(Setting tls, Config.Kms kms) {
    return new Config.Tls(
        kms instanceof Config.Root root && tls.get("hsm").isEmpty()
            ? root.token()
            : TokenReader.token(tls.require("hsm")),
        tls.get("key").map(Setting::text).orElse("segy-tls"),
        tls.get("names").map(names -> names.list(Setting::text)).orElse(List.of(kms.uri())));
  }

  private static Config.Listen listen(Setting listen) {
    return new Config.Listen(
        listen.get("https").map(Setting::socketAddress),
        listen.get("metrics").map(Setting::socketAddress));
  }

  private static String name(Setting setting) {
    return checkedName(setting.text(), setting);
  }

  /** A name that goes into metric labels and logs as it is. */
  static String checkedName(String name, Setting where) {
    if (!name.matches("[A-Za-z0-9][\\w.-]{0,62}")) {
      throw where.error("a name has up to 63 letters, digits, dots, hyphens and underscores");
    }
    return name;
  }
}
