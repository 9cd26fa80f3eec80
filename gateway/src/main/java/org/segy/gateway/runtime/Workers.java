package org.segy.gateway.runtime;

import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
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
  private final AtomicInteger waiting = new AtomicInteger();
  private final Map<String, Workers> shares = new ConcurrentHashMap<>();
  private final boolean isShare;

  public Workers(String name, int threads, int queueLength) {
    this(
        name,
        new ThreadPoolExecutor(
            threads,
            threads,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(queueLength),
            daemons(name)),
        false);
  }

  private Workers(String name, ThreadPoolExecutor pool, boolean isShare) {
    this.name = name;
    this.pool = pool;
    this.isShare = isShare;
  }

  /**
   * The same workers, for one peer. It may hold no more places in the queue than are still free, so
   * it always leaves room for the others. A share is not closed.
   */
  public Workers shareOf(String peer) {
    return shares.computeIfAbsent(peer, key -> new Workers(name, pool, true));
  }

  /** Work that may block, and may refuse. */
  @FunctionalInterface
  public interface Task<T> {
    T run() throws RefusedException;
  }

  /** Queues the task, or refuses at once with {@link Refusal#BUSY}. */
  public <T> CompletableFuture<T> submit(Task<T> task) throws RefusedException {
    if (isShare && waiting.get() >= pool.getQueue().remainingCapacity()) {
      throw new RefusedException(
          Refusal.BUSY, "the peer's share of the " + name + " queue is full");
    }
    CompletableFuture<T> result = new CompletableFuture<>();
    waiting.incrementAndGet();
    try {
      pool.execute(
          () -> {
            waiting.decrementAndGet();
            try {
              result.complete(task.run());
            } catch (RefusedException | RuntimeException | Error e) {
              result.completeExceptionally(e);
            }
          });
    } catch (RejectedExecutionException e) {
      waiting.decrementAndGet();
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
