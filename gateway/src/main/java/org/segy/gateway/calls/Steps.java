package org.segy.gateway.calls;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Workers;
import org.segy.gateway.sip.SipLoop;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs one call's slow work on workers, a step at a time and in order, and brings each result back
 * to the loop. So the call's state needs no locks, and is never freed under a step that is running.
 */
public final class Steps {
  private static final Logger log = LoggerFactory.getLogger(Steps.class);

  private final SipLoop loop;
  private final Deque<Runnable> waiting = new ArrayDeque<>();
  private boolean running;
  private boolean finished;

  public Steps(SipLoop loop) {
    this.loop = loop;
  }

  /** Either {@code done} or {@code refused} follows, unless {@link #finish} comes first. */
  public <T> void run(
      Workers workers, Workers.Task<T> work, Consumer<T> done, Consumer<RefusedException> refused) {
    if (!finished) {
      waiting.add(() -> start(workers, work, done, refused));
      next();
    }
  }

  int backlog() {
    return waiting.size();
  }

  /** Drops the steps that wait, and runs a task as soon as none is running. */
  void finish(Runnable task) {
    waiting.clear();
    waiting.add(task);
    finished = true;
    next();
  }

  private void next() {
    if (!running && !waiting.isEmpty()) {
      running = true;
      waiting.remove().run();
    }
  }

  private <T> void start(
      Workers workers, Workers.Task<T> work, Consumer<T> done, Consumer<RefusedException> refused) {
    try {
      var unused =
          workers
              .submit(work)
              .whenCompleteAsync(
                  (result, failure) ->
                      conclude(
                          failure == null
                              ? () -> done.accept(result)
                              : () -> refused.accept(refusal(failure)),
                          refused),
                  loop);
    } catch (RefusedException busy) {
      loop.execute(() -> conclude(() -> refused.accept(busy), refused));
    }
  }

  private void conclude(Runnable outcome, Consumer<RefusedException> refused) {
    try {
      if (!finished) {
        outcome.run();
      }
    } catch (RuntimeException e) {
      refused.accept(refusal(e));
    } finally {
      running = false;
      next();
    }
  }

  static RefusedException refusal(Throwable failure) {
    if (failure instanceof RefusedException refusal) {
      return refusal;
    }
    log.error("a SIP request failed", failure);
    return new RefusedException(Refusal.INTERNAL_ERROR, "the gateway's log has the cause");
  }
}
