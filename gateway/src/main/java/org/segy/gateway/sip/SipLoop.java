package org.segy.gateway.sip;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one thread that touches transactions, dialogs and calls, which therefore need no locks.
 * Nothing that runs on it may block: sockets have threads of their own, and slow work goes to
 * workers that post their results back.
 */
public final class SipLoop implements Executor {
  private static final Logger log = LoggerFactory.getLogger(SipLoop.class);

  /** Something that is due. Once cancelled on the loop, it will not run. */
  @FunctionalInterface
  public interface Timer {
    Timer NONE = () -> {};

    void cancel();
  }

  private final ScheduledThreadPoolExecutor thread;

  public SipLoop() {
    this(new ScheduledThreadPoolExecutor(1, task -> daemon("sip-loop", task)));
  }

  SipLoop(ScheduledThreadPoolExecutor thread) {
    this.thread = thread;
    thread.setRemoveOnCancelPolicy(true);
  }

  @Override
  public void execute(Runnable task) {
    after(Duration.ZERO, task);
  }

  public Timer after(Duration delay, Runnable task) {
    Future<?> due = schedule(delay, task);
    return () -> due.cancel(false);
  }

  private Future<?> schedule(Duration delay, Runnable task) {
    try {
      return thread.schedule(() -> guarded(task), delay.toMillis(), TimeUnit.MILLISECONDS);
    } catch (RejectedExecutionException e) {
      return CompletableFuture.completedFuture(null); // The gateway is stopping.
    }
  }

  private static void guarded(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException e) {
      log.error("a SIP task failed", e);
    }
  }

  void stop() {
    thread.shutdownNow();
  }

  static Thread daemon(String name, Runnable task) {
    Thread daemon = new Thread(task, name);
    daemon.setDaemon(true);
    return daemon;
  }
}
