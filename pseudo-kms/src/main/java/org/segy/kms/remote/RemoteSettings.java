package org.segy.kms.remote;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/**
 * Where a key holder listens.
 *
 * @param user whom it must run as, if that is to be checked
 * @param deadline the longest wait for an answer, after which it counts as lost
 */
public record RemoteSettings(Path socket, Optional<String> user, Duration deadline) {
  /** Longer than a token's, so that the key holder can say why it is late. */
  public static final Duration DEFAULT_DEADLINE = Duration.ofSeconds(15);

  @Override
  public String toString() {
    return "the key holder at " + socket;
  }
}
