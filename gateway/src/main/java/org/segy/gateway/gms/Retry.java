package org.segy.gateway.gms;

import java.time.Duration;
import org.segy.gateway.runtime.Backoff;

/** When to try again what has failed. */
final class Retry {
  private final Backoff backoff = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(1));
  private long notBefore = System.nanoTime();

  /** Notes a failure, and gives the pause before the next try. */
  Duration fail() {
    Duration pause = backoff.next();
    notBefore = System.nanoTime() + pause.toNanos();
    return pause;
  }

  void succeed() {
    backoff.reset();
  }

  /** Whether the last pause is over. */
  boolean isDue() {
    return System.nanoTime() - notBefore >= 0;
  }
}
