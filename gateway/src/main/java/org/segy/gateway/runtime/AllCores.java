package org.segy.gateway.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;
import org.segy.gateway.policy.RefusedException;

/** Spreads one large job over the machine's cores. */
public final class AllCores implements AutoCloseable {
  private static final int CORES = Runtime.getRuntime().availableProcessors();

  private final Workers helpers = new Workers("fan-out", Math.max(1, CORES - 1), 64 * CORES);

  /** One piece of a job. */
  @FunctionalInterface
  public interface Step<T> {
    void run(T item) throws RefusedException;
  }

  /**
   * Runs the step for every item, stopping at the first failure. The calling thread works too, and
   * it returns only when no other is still at work on the job, so the caller may then erase keys.
   */
  public <T> void forEach(List<T> items, Step<T> step) throws RefusedException {
    AtomicInteger next = new AtomicInteger();
    List<CompletableFuture<Boolean>> done = new ArrayList<>();
    items.forEach(item -> done.add(new CompletableFuture<>()));
    Workers.Task<Boolean> lane = () -> drain(items, step, next, done);
    try {
      for (int extra = 1; extra < Math.min(CORES, items.size()); extra++) {
        var unused = helpers.submit(lane);
      }
    } catch (RefusedException busy) {
      // Every core is at work already, so this thread does the job alone.
    }
    lane.run();
    try {
      // Waits on the items, not the helpers: one may still be queued behind another job.
      CompletableFuture.allOf(done.toArray(CompletableFuture[]::new)).join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof RefusedException refusal) {
        throw refusal;
      }
      throw e;
    }
  }

  private static <T> boolean drain(
      List<T> items, Step<T> step, AtomicInteger next, List<CompletableFuture<Boolean>> done) {
    for (int i = next.getAndIncrement(); i < items.size(); i = next.getAndIncrement()) {
      try {
        step.run(items.get(i));
        done.get(i).complete(true);
      } catch (RefusedException | RuntimeException | Error e) {
        done.get(i).completeExceptionally(e);
        int firstUnclaimed = Math.min(next.getAndSet(items.size()), items.size());
        done.subList(firstUnclaimed, items.size()).forEach(skipped -> skipped.complete(false));
      }
    }
    return true;
  }

  @Override
  public void close() {
    helpers.close();
  }
}
