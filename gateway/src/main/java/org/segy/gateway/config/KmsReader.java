package org.segy.gateway.config;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.segy.gateway.policy.IdentityPattern;
import org.segy.kms.holder.HolderSettings;
import org.segy.kms.holder.HolderState;
import org.segy.kms.holder.KmsClient;
import org.segy.kms.holder.KmsSettings;
import org.segy.kms.remote.RemoteSettings;
import org.segy.mikeysakke.keys.KeyPeriod;

/** Reads the pseudo-KMS and where its root is, from the gateway's file or the key holder's. */
final class KmsReader {
  static final int MAX_GENERATION = 1_000_000;

  private static final Duration DEFAULT_KEY_PERIOD = Duration.ofDays(30);

  /** Streamwide reads the period into a signed 32-bit integer. */
  private static final Duration MAX_KEY_PERIOD = Duration.ofSeconds(Integer.MAX_VALUE);

  private static final List<String> HOLDERS_KEYS =
      List.of(
          "key-period",
          "key-offset",
          "generation",
          "valid-from",
          "valid-to",
          "next",
          "domains",
          "clients");

  private KmsReader() {}

  static boolean isHolderFile(Setting root) {
    return root.get("socket").isPresent();
  }

  static Config.Kms gateway(Setting root) {
    if (isHolderFile(root)) {
      throw root.require("socket")
          .error("this is a key holder's file, and the command needs the gateway's");
    }
    Optional<Setting> holder = root.get("key-holder");
    return holder.isPresent() ? remote(root, holder.get()) : root(root, Optional.empty());
  }

  static HolderConfig holder(Setting root) {
    if (!isHolderFile(root)) {
      throw root.error("a key holder needs a file of its own, which names its \"socket\"");
    }
    Setting users = root.require("users");
    if (users.list().isEmpty()) {
      throw users.error("needs at least one user");
    }
    HolderConfig config =
        new HolderConfig(
            root(root, Optional.of(new HolderState(root.require("state").path()))),
            root.require("socket").path(),
            users.list(Setting::text),
            PeerReader.identities(root.require("identities")),
            root.digest());
    root.section("kms")
        .section("clients")
        .entries()
        .forEach(
            (uri, client) -> {
              if (client.flag("provision-keys") && !config.identities().contains(uri)) {
                throw client.error("is not among the key holder's identities");
              }
            });
    root.rejectUnknownKeys();
    return config;
  }

  private static Config.Remote remote(Setting root, Setting holder) {
    Setting kms = root.require("kms");
    Optional<Setting> misplaced =
        root.get("hsm")
            .or(() -> HOLDERS_KEYS.stream().flatMap(key -> kms.get(key).stream()).findFirst());
    if (misplaced.isPresent()) {
      throw misplaced.get().error("with \"key-holder\", this belongs in the key holder's own file");
    }
    return new Config.Remote(
        uri(kms),
        new RemoteSettings(
            holder.require("socket").path(),
            holder.get("user").map(Setting::text),
            holder
                .get("deadline")
                .map(deadline -> deadline.duration(Duration.ofMillis(50), Duration.ofMinutes(2)))
                .orElse(RemoteSettings.DEFAULT_DEADLINE)));
  }

  private static Config.Root root(Setting root, Optional<HolderState> state) {
    Setting kms = root.require("kms");
    int current =
        kms.get("generation").map(KmsReader::generation).orElse(KmsSettings.FIRST_GENERATION);
    List<KmsSettings> generations = new ArrayList<>(List.of(settings(kms, current, kms)));
    kms.get("next").ifPresent(next -> generations.add(next(kms, generations.get(0), next)));
    Map<String, KmsClient> clients = new HashMap<>();
    kms.section("clients")
        .entries()
        .forEach((uri, client) -> clients.put(uri, client(uri, client)));
    Setting hsm = root.require("hsm");
    return new Config.Root(
        TokenReader.token(hsm),
        TokenReader.rootKind(hsm),
        new HolderSettings(generations, clients, state));
  }

  private static KmsSettings next(Setting kms, KmsSettings current, Setting next) {
    int number = next.require("generation").integer(current.generation() + 1, MAX_GENERATION);
    KmsSettings settings = settings(kms, number, next);
    if (settings.validFrom().isPresent()
        && current.validTo().filter(settings.validFrom().get()::isAfter).isPresent()) {
      throw next.require("valid-from")
          .error("is after kms.valid-to, so no key could cross in between");
    }
    return settings;
  }

  static int generation(Setting number) {
    return number.integer(KmsSettings.FIRST_GENERATION, MAX_GENERATION);
  }

  private static String uri(Setting kms) {
    return kms.require("uri").parse(IdentityPattern::new).text();
  }

  private static KmsSettings settings(Setting kms, int generation, Setting dates) {
    Duration period =
        kms.get("key-period")
            .map(value -> value.duration(Duration.ofSeconds(1), MAX_KEY_PERIOD))
            .orElse(DEFAULT_KEY_PERIOD);
    Duration offset =
        kms.get("key-offset")
            .map(value -> value.duration(Duration.ZERO, period.minusSeconds(1)))
            .orElse(Duration.ZERO);
    Optional<Instant> from = dates.get("valid-from").map(Setting::instant);
    Optional<Instant> to = dates.get("valid-to").map(Setting::instant);
    if (from.isPresent() && to.isPresent() && !to.get().isAfter(from.get())) {
      throw dates.require("valid-to").error("must be later than valid-from");
    }
    return new KmsSettings(
        uri(kms),
        new KeyPeriod(period.toSeconds(), offset.toSeconds()),
        generation,
        from,
        to,
        kms.section("domains").list(domain -> domain.parse(IdentityPattern::new).text()),
        KmsSettings.DEFAULT_CACHE);
  }

  private static KmsClient client(String uri, Setting client) {
    if (!IdentityPattern.isWellFormed(uri) || uri.contains("*")) {
      throw client.error("a client is named by one URI, with no pattern");
    }
    int keys = client.require("keys").integer(1, KmsClient.MAX_KEYS);
    Optional<Integer> earlier =
        client.get("renew-from").map(value -> value.integer(1, KmsClient.MAX_KEYS));
    if (earlier.filter(number -> number >= keys).isPresent()) {
      throw client.require("renew-from").error("must be less than \"keys\"");
    }
    return new KmsClient(
        keys, earlier, client.flag("provision-keys"), KeyingReader.uidForm(client, "uid-form"));
  }
}
