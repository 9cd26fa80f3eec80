package org.segy.gateway.config;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.segy.gateway.calls.CallSettings;
import org.segy.gateway.policy.Boundary;

/** Reads the top level of the file, and the gateway's own settings. */
final class ConfigReader {
  private static final Duration DEFAULT_CLOCK_WINDOW = Duration.ofMinutes(5);

  private static final Duration DEFAULT_DRAIN = Duration.ofSeconds(30);

  /** The unit's TimeoutStopSec leaves room for this. */
  private static final Duration LONGEST_DRAIN = Duration.ofMinutes(5);

  private ConfigReader() {}

  static Config read(Setting root) {
    Config.Kms kms = KmsReader.gateway(root);
    Boundary boundary = BoundaryReader.read(root, kms.uri());
    CallSettings calls = CallReader.read(root, kms.uri());
    Boundary patched = boundary.withPatches(PatchReader.read(root, boundary, calls));
    Config config =
        new Config(
            root.get("node").map(ConfigReader::name).orElse("main"),
            root.digest(),
            kms,
            tls(root.section("tls"), kms),
            root.get("store").map(Setting::path).orElse(defaultStore(root)),
            listen(root.section("listen")),
            root.get("clock-window")
                .map(window -> window.duration(Duration.ofSeconds(1), Duration.ofHours(1)))
                .orElse(DEFAULT_CLOCK_WINDOW),
            root.get("operators")
                .map(trust -> OperatorReader.addTo(patched, trust))
                .orElse(patched),
            calls,
            root.get("drain")
                .map(time -> time.duration(Duration.ZERO, LONGEST_DRAIN))
                .orElse(DEFAULT_DRAIN),
            new WrittenSettings(root));
    root.rejectUnknownKeys();
    return config;
  }

  /** Beside the configuration, unless that is under /etc, where a service cannot write. */
  private static Path defaultStore(Setting root) {
    Path beside = root.resolve("segy.db");
    return beside.startsWith("/etc") ? Path.of("/var/lib/segy/segy.db") : beside;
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
