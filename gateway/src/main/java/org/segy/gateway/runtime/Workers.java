package org.segy.gateway.runtime;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** Threads for pairings, token calls and SQL, behind a bounded queue. */
public final class Workers implements AutoCloseable {
  private static final int DRAIN_SECONDS = 10;

  private final String name;
  private final ThreadPoolExecutor pool;

  public Workers(String name, int threads, int queueLength) {
    this.name = name;
    this.pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(queueLength),
            daemons(name));
  }

  /** Work that may block, and may refuse. */
  @FunctionalInterface
  public interface Task<T> {
    T run() throws RefusedException;
  }

  /** Queues the task, or refuses at once with {@link Refusal#BUSY}. */
  public <T> CompletableFuture<T> submit(Task<T> task) throws RefusedException {
    CompletableFuture<T> result = new CompletableFuture<>();
    try {
      pool.execute(
          () -> {
            try {
              result.complete(task.run());
            } catch (RefusedException | RuntimeException | Error e) {
              result.completeExceptionally(e);
            }
          });
    } catch (RejectedExecutionException e) {
      throw new RefusedException(Refusal.BUSY, "the " + name + " queue is full");
    }
    return result;
  }

  /** Makes named threads that do not keep the process alive. */
  public static ThreadFactory daemons(String name) {
    AtomicInteger count = new AtomicInteger();
    return task -> {
      Thread thread = new Thread(task, "segy-" + name + "-" + count.incrementAndGet());
      thread.setDaemon(true);
      return thread;
    };
  }

  /** Lets queued work finish, for a short while. */
  @Override
  public void close() {
    pool.shutdown();
    try {
      pool.awaitTermination(DRAIN_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    pool.shutdownNow();
  }
}
