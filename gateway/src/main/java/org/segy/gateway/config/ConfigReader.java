package org.segy.gateway.config;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.calls.CallSettings;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.store.StoreAddress;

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
    StoreAddress store = StoreReader.address(root);
    Config config =
        new Config(
            node(root, store),
            root.digest(),
            kms,
            tls(root.section("tls"), kms),
            store,
            StoreReader.spool(root, store),
            listen(root.section("listen")),
            root.get("clock-window")
                .map(window -> window.duration(Duration.ofSeconds(1), Duration.ofHours(1)))
                .orElse(DEFAULT_CLOCK_WINDOW),
            ClientReader.addTo(patched, root, calls),
            calls,
            root.get("drain")
                .map(time -> time.duration(Duration.ZERO, LONGEST_DRAIN))
                .orElse(DEFAULT_DRAIN),
            new WrittenSettings(root));
    root.rejectUnknownKeys();
    return config;
  }

  /** Two nodes that both took the default would write one audit chain. */
  private static String node(Setting root, StoreAddress store) {
    Optional<Setting> node = root.get("node");
    if (node.isEmpty() && store instanceof StoreAddress.Server) {
      throw root.require("store")
          .error("each node of a pool needs a name; set node. A single node's was \"main\"");
    }
    return node.map(ConfigReader::name).orElse("main");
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
