package org.segy.gateway.kms;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.protocol.Heading;
import org.segy.mikeysakke.keys.KeyPeriod;

/** The path of a request, such as {@code /keyprov/sip%3Auser%40example.org}, decoded. */
record Operation(String name, List<String> arguments) {
  private static final Map<String, Integer> MOST_ARGUMENTS =
      Map.of("init", 0, "cert", 2, "certcache", 1, "keyprov", 2);
  private static final long NTP_ERA = 1L << 32;

  /** Takes a path or a whole URL. It is empty unless that names an operation of ours. */
  static Optional<Operation> at(String url) {
    int base = url.indexOf(Heading.BASE_PATH + "/");
    if (base < 0) {
      return Optional.empty();
    }
    List<String> segments;
    try {
      // Split first, so that an encoded slash stays inside its segment.
      segments =
          Stream.of(
                  url.substring(base + Heading.BASE_PATH.length() + 1)
                      .replaceFirst("/?(\\?.*)?$", "")
                      .split("/", -1))
              .map(segment -> URLDecoder.decode(segment.replace("+", "%2B"), UTF_8))
              .toList();
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
    Operation operation = new Operation(segments.get(0), segments.subList(1, segments.size()));
    return Optional.of(operation)
        .filter(
            unused ->
                operation.arguments.size() <= MOST_ARGUMENTS.getOrDefault(operation.name, -1));
  }

  /** The URI or cache number. */
  Optional<String> subject() {
    return arguments.stream().findFirst();
  }

  /** The second argument, a 64-bit NTP timestamp. */
  Instant timeOr(Instant now) throws RefusedException {
    if (arguments.size() < 2) {
      return now;
    } else if (!arguments.get(1).matches("\\p{XDigit}{16}")) {
      throw new RefusedException(Refusal.MALFORMED, "a time is an NTP timestamp in 16 hex digits");
    }
    long seconds = HexFormat.fromHexDigitsToLong(arguments.get(1)) >>> Integer.SIZE;
    // The counter wraps in February 2036.
    return Instant.ofEpochSecond(
        seconds + (seconds < NTP_ERA / 2 ? NTP_ERA : 0) - KeyPeriod.NTP_TO_UNIX);
  }
}
