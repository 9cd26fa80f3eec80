package org.segy.lab.pool;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;

/** A pair is slow to start, so its cases are one class and share one. Each finds it whole. */
class PoolTest {
  private static RunningPair running;

  @BeforeAll
  static void start() throws Exception {
    running = new RunningPair();
  }

  @AfterAll
  static void stop() {
    running.close();
  }

  @Nested
  class Failover extends FailoverCases {
    Failover() throws Exception {
      super(running);
    }
  }

  @Nested
  class Dispatcher extends DispatcherCases {
    Dispatcher() throws Exception {
      super(running);
    }
  }

  @Nested
  class SharedState extends SharedStateCases {
    SharedState() throws Exception {
      super(running);
    }
  }
}
