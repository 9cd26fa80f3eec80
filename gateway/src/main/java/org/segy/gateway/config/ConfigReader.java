package org.segy.gateway.config;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.calls.CallSettings;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.IdentityPattern;
import org.segy.hsm.TokenSettings;
import org.segy.kms.holder.KmsSettings;
import org.segy.mikeysakke.keys.KeyPeriod;

/** Reads the top level of the file, and the gateway's own settings. */
final class ConfigReader {
  private static final Duration DEFAULT_KEY_PERIOD = Duration.ofDays(30);
  private static final Duration DEFAULT_CLOCK_WINDOW = Duration.ofMinutes(5);

  /** Streamwide reads the period into a signed 32-bit integer. */
  private static final Duration MAX_KEY_PERIOD = Duration.ofSeconds(Integer.MAX_VALUE);

  private ConfigReader() {}

  static Config read(Setting root) {
    KmsSettings kms = kms(root.require("kms"));
    Config.Hsm hsm = TokenReader.hsm(root.require("hsm"));
    Boundary boundary = BoundaryReader.read(root, kms.uri());
    CallSettings calls = CallReader.read(root, kms.uri());
    Config config =
        new Config(
            root.get("node").map(ConfigReader::name).orElse("main"),
            kms,
            hsm,
            tls(root.section("tls"), hsm.token(), kms.uri()),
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

  private static KmsSettings kms(Setting kms) {
    String uri = kms.require("uri").parse(IdentityPattern::new).text();
    Duration period =
        kms.get("key-period")
            .map(value -> value.duration(Duration.ofSeconds(1), MAX_KEY_PERIOD))
            .orElse(DEFAULT_KEY_PERIOD);
    Duration offset =
        kms.get("key-offset")
            .map(value -> value.duration(Duration.ZERO, period.minusSeconds(1)))
            .orElse(Duration.ZERO);
    Optional<Instant> from = kms.get("valid-from").map(Setting::instant);
    Optional<Instant> to = kms.get("valid-to").map(Setting::instant);
    if (from.isPresent() && to.isPresent() && !to.get().isAfter(from.get())) {
      throw kms.require("valid-to").error("must be later than valid-from");
    }
    return new KmsSettings(
        uri,
        new KeyPeriod(period.toSeconds(), offset.toSeconds()),
        KmsSettings.FIRST_GENERATION,
        from,
        to,
        kms.section("domains").list(domain -> domain.parse(IdentityPattern::new).text()),
        KmsSettings.DEFAULT_CACHE);
  }

  private static Config.Tls tls(Setting tls, TokenSettings rootToken, String kmsUri) {
    return new Config.Tls(
        tls.get("hsm").map(TokenReader::token).orElse(rootToken),
        tls.get("key").map(Setting::text).orElse("segy-tls"),
        tls.get("names").map(names -> names.list(Setting::text)).orElse(List.of(kmsUri)));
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
