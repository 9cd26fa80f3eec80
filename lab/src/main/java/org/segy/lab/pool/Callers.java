package org.segy.lab.pool;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.segy.gateway.runtime.Workers;
import org.segy.lab.calls.Conversation;
import org.segy.lab.calls.Site;

/**
 * Makes keyed private calls from the police to the fire service, each whatever came of the last.
 */
public final class Callers implements AutoCloseable {
  private static final Duration LONGEST_RUN = Duration.ofMinutes(5);
  private static final int USERS = 64;

  private final Pair pair;
  private final ExecutorService threads = Executors.newCachedThreadPool(Workers.daemons("caller"));
  private final List<Attempt> attempts = new CopyOnWriteArrayList<>();
  private volatile boolean stopped;

  /**
   * One call. The times are those of {@link System#nanoTime}.
   *
   * @param settled when it was answered, or failed
   */
  public record Attempt(long dialled, long settled, Optional<String> failure) {}

  public Callers(Pair pair, Duration interval) {
    this.pair = pair;
    threads.execute(
        () -> {
          for (long i = 0; !stopped && i < LONGEST_RUN.dividedBy(interval); i++) {
            String user = "user-" + i % USERS;
            threads.execute(() -> call(user));
            LockSupport.parkNanos(interval.toNanos());
          }
        });
  }

  private void call(String user) {
    long dialled = System.nanoTime();
    Site from = pair.police.site();
    try (Conversation call =
        new Conversation(from, from.uri(user), pair.fire, pair.fire.site().uri(user))) {
      call.ring();
      call.answer();
      boolean heard = call.caller().voice().reaches(call.callee().voice(), 1);
      attempts.add(
          new Attempt(dialled, System.nanoTime(), Optional.of("silent").filter(any -> !heard)));
    } catch (IOException e) {
      attempts.add(new Attempt(dialled, System.nanoTime(), Optional.of(e.toString())));
    } catch (InterruptedException e) {
      attempts.add(new Attempt(dialled, System.nanoTime(), Optional.of("given up")));
    }
  }

  /** Those that have settled, of the calls that were dialled after a time. */
  public List<Attempt> since(long nanoTime) {
    return attempts.stream().filter(attempt -> attempt.dialled - nanoTime > 0).toList();
  }

  /** Dials no more, and gives those under way a few seconds. The rest count as failed. */
  @Override
  public void close() {
    stopped = true;
    threads.shutdown();
    try {
      if (!threads.awaitTermination(3, TimeUnit.SECONDS)) {
        threads.shutdownNow();
        threads.awaitTermination(1, TimeUnit.SECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
