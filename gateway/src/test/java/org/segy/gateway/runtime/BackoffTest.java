package org.segy.gateway.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class BackoffTest {
  @Test
  void doublesUpToItsLimitAndStartsAfresh() {
    Backoff backoff = new Backoff(Duration.ofMillis(100), Duration.ofMillis(1000));

    for (int round = 0; round < 100; round++) {
      for (long ceiling : new long[] {100, 200, 400, 800, 1000, 1000}) {
        assertThat(backoff.next().toMillis()).isBetween(ceiling / 2, ceiling);
      }
      backoff.reset();
    }
  }
}
