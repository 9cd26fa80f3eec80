package org.segy.gateway.runtime;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One thread for recurring work. A chore that fails is logged, and runs again when next due. */
public final class Chores implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Chores.class);
  private static final int DRAIN_SECONDS = 10;

  private final ScheduledExecutorService timer;

  public Chores(String name) {
    timer = Executors.newSingleThreadScheduledExecutor(Workers.daemons(name));
  }

  /** Work that may block, and may refuse. */
  @FunctionalInterface
  public interface Chore {
    void run() throws RefusedException;
  }

  /** Runs the chore now, and again after each pause. */
  public void every(Duration pause, String purpose, Chore chore) {
    var unused =
        timer.scheduleWithFixedDelay(
            new Attempts(purpose, chore), 0, pause.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** An outage is logged once, and not at every round. */
  private static final class Attempts implements Runnable {
    private final String purpose;
    private final Chore chore;
    private Optional<Refusal> failing = Optional.empty();

    Attempts(String purpose, Chore chore) {
      this.purpose = purpose;
      this.chore = chore;
    }

    @Override
    public void run() {
      try {
        chore.run();
        failing = Optional.empty();
      } catch (RefusedException e) {
        if (!failing.equals(Optional.of(e.reason()))) {
          log.warn("cannot {}: {}", purpose, e.getMessage());
        }
        failing = Optional.of(e.reason());
      } catch (RuntimeException e) {
        log.error("cannot {}", purpose, e);
      }
    }
  }

  @Override
  public void close() {
    timer.shutdown();
    try {
      timer.awaitTermination(DRAIN_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
