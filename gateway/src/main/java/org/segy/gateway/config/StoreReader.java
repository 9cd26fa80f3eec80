package org.segy.gateway.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.segy.kms.text.Text.printable;

import java.net.InetAddress;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.segy.gateway.signalling.IpLiteral;
import org.segy.gateway.store.StoreAddress;

/** Reads {@code store} and {@code spool}. No error quotes a URL, which might hold a password. */
final class StoreReader {
  private static final String PASSWORD = "store-password";
  private static final Pattern SCHEME = Pattern.compile("(?is)jdbc:.*|.*://.*");
  private static final Pattern URL =
      Pattern.compile(
          "(?i:(?:jdbc:)?postgres(?:ql)?)://(?:([^@/?]+)@)?([^@/?]+)/([^@/?]+)(?:\\?(.*))?");
  private static final Pattern INLINE_PASSWORD =
      Pattern.compile("(?is).*(//[^@/?]*:.*@|password=).*");
  private static final Pattern HOST =
      Pattern.compile("(\\[[\\p{XDigit}:.]+]|[\\w.-]+)(?::([1-9]\\d{0,4}))?");
  private static final String USUAL_PORT = "5432";
  private static final List<String> FILES = List.of("sslrootcert", "sslcert", "sslkey");
  private static final List<String> OTHERS = List.of("user", "sslmode");

  /** Not {@code prefer} or {@code allow}, which fall back to clear text. */
  private static final List<String> SSL_MODES =
      List.of("verify-full", "verify-ca", "require", "disable");

  private StoreReader() {}

  static StoreAddress address(Setting root) {
    Optional<Setting> store = root.get("store");
    Optional<Setting> password =
        Stream.of("", "-file", "-credential")
            .flatMap(suffix -> root.get(PASSWORD + suffix).stream())
            .findFirst();
    if (store.isPresent() && SCHEME.matcher(store.get().text()).matches()) {
      return server(store.get(), password.map(given -> TokenReader.secretFile(root, PASSWORD)));
    } else if (password.isPresent()) {
      throw password.get().error("only a PostgreSQL store has a password");
    }
    return new StoreAddress.File(store.map(Setting::path).orElse(defaultFile(root)));
  }

  /** It stays where it was when a store in the default place is moved to PostgreSQL. */
  static Path spool(Setting root, StoreAddress store) {
    Path beside = store instanceof StoreAddress.File file ? file.path() : defaultFile(root);
    return root.get("spool").map(Setting::path).orElse(Path.of(beside + "-files"));
  }

  /** Beside the configuration, unless that is under /etc, where a service cannot write. */
  private static Path defaultFile(Setting root) {
    Path beside = root.resolve("segy.db");
    return beside.startsWith("/etc") ? Path.of("/var/lib/segy/segy.db") : beside;
  }

  private static StoreAddress.Server server(Setting store, Optional<Path> passwordFile) {
    Matcher url = URL.matcher(store.text());
    if (INLINE_PASSWORD.matcher(store.text()).matches()) {
      throw store.error(
          "a secret is never inline; use " + PASSWORD + "-file or " + PASSWORD + "-credential");
    } else if (!url.matches()) {
      throw notAUrl(store);
    }
    Map<String, String> options = options(store, Objects.requireNonNullElse(url.group(4), ""));
    options.putIfAbsent("user", url.group(1) == null ? "segy" : decode(store, url.group(1)));
    List<String> hosts = new ArrayList<>();
    boolean local = true;
    for (String each : url.group(2).split(",", -1)) {
      Matcher host = HOST.matcher(each);
      if (!host.matches() || (host.group(2) != null && Integer.parseInt(host.group(2)) > 0xffff)) {
        throw notAUrl(store);
      }
      hosts.add(host.group(1) + ":" + Objects.requireNonNullElse(host.group(2), USUAL_PORT));
      local &= isLoopback(host.group(1));
    }
    options.putIfAbsent("sslmode", local ? "disable" : "verify-full");
    if (!SSL_MODES.contains(options.get("sslmode"))) {
      throw store.error("sslmode must be one of " + SSL_MODES);
    }
    return new StoreAddress.Server(
        List.copyOf(hosts), decode(store, url.group(3)), Map.copyOf(options), passwordFile);
  }

  private static Map<String, String> options(Setting store, String query) {
    Map<String, String> options = new HashMap<>();
    for (String pair : query.isEmpty() ? new String[0] : query.split("&", -1)) {
      String[] parts = pair.split("=", 2);
      boolean isFile = FILES.contains(parts[0]);
      if (parts.length < 2 || parts[1].isEmpty() || !(isFile || OTHERS.contains(parts[0]))) {
        throw store.error(
            "its URL may set only %s, %s; each needs a value"
                .formatted(String.join(", ", OTHERS), String.join(", ", FILES)));
      }
      String value = decode(store, parts[1]);
      options.put(parts[0], isFile ? store.resolve(value).toString() : value);
    }
    return options;
  }

  private static boolean isLoopback(String host) {
    return host.equalsIgnoreCase("localhost")
        || IpLiteral.parse(host).filter(InetAddress::isLoopbackAddress).isPresent();
  }

  private static String decode(Setting store, String text) {
    try {
      String decoded = URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
      if (!printable(decoded).equals(decoded)) {
        throw notAUrl(store);
      }
      return decoded;
    } catch (IllegalArgumentException e) {
      throw notAUrl(store);
    }
  }

  private static ConfigException notAUrl(Setting store) {
    return store.error("expected a file, or a URL such as postgresql://segy@db.example:5432/segy");
  }
}
