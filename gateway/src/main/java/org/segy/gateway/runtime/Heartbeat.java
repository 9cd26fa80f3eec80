package org.segy.gateway.runtime;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/** Whether a thread still runs what it is given. Each question sends it a task, and never waits. */
public final class Heartbeat implements BooleanSupplier {
  /** No loop may block at all, so this is long only to outlast an overloaded machine. */
  public static final Duration PATIENCE = Duration.ofSeconds(15);

  private final Executor thread;
  private final LongSupplier nanoTime;
  private volatile boolean answered = true;
  private long askedAt;

  public Heartbeat(Executor thread, LongSupplier nanoTime) {
    this.thread = thread;
    this.nanoTime = nanoTime;
  }

  @Override
  public synchronized boolean getAsBoolean() {
    if (answered) {
      answered = false;
      askedAt = nanoTime.getAsLong();
      thread.execute(() -> answered = true);
    }
    return nanoTime.getAsLong() - askedAt < PATIENCE.toNanos();
  }
}
