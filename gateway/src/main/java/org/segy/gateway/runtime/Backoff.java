package org.segy.gateway.runtime;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;

/** The waits between attempts at something that keeps failing. Not thread-safe. */
public final class Backoff {
  private final long firstMillis;
  private final long longestMillis;
  private long ceilingMillis;

  public Backoff(Duration first, Duration longest) {
    this.firstMillis = first.toMillis();
    this.longestMillis = longest.toMillis();
    this.ceilingMillis = firstMillis;
  }

  /** Doubles each time. It is up to half shorter, so that what failed together retries apart. */
  public Duration next() {
    long wait = ThreadLocalRandom.current().nextLong(ceilingMillis / 2, ceilingMillis + 1);
    ceilingMillis = Math.min(longestMillis, 2 * ceilingMillis);
    return Duration.ofMillis(wait);
  }

  public void reset() {
    ceilingMillis = firstMillis;
  }
}
