package org.segy.hsm;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/**
 * Where a token is, and how to log in to it.
 *
 * @param module the vendor's PKCS#11 library
 * @param label the token's label; slot numbers change, so they are never used
 * @param pinFile a file that holds the user PIN, read again at each login
 * @param environment variables that the module reads, such as {@code SOFTHSM2_CONF}
 * @param initString what {@code C_Initialize} gets as {@code pReserved}; NSS needs it
 * @param deadline the longest that a caller waits for the token
 */
public record TokenSettings(
    Path module,
    String label,
    Path pinFile,
    Map<String, String> environment,
    Optional<String> initString,
    Duration deadline) {

  public static final Duration DEFAULT_DEADLINE = Duration.ofSeconds(10);

  public TokenSettings {
    environment = Map.copyOf(environment);
    if (deadline.isNegative() || deadline.isZero()) {
      throw new IllegalArgumentException("the token's deadline must be positive");
    }
  }

  public TokenSettings withDeadline(Duration newDeadline) {
    return new TokenSettings(module, label, pinFile, environment, initString, newDeadline);
  }

  /** Leaves out the environment and the init string, where some vendors take credentials. */
  @Override
  public String toString() {
    return "token \"" + label + "\" of " + module;
  }
}
