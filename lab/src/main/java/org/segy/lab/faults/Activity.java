package org.segy.lab.faults;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.segy.gateway.runtime.Workers;

/** One kind of traffic, which a thread of its own attempts over and over. */
final class Activity implements AutoCloseable {
  /** One call or key change. It throws if any step fails. */
  @FunctionalInterface
  interface Attempt {
    /** Whatever is given to {@code onAbort} must end any wait that an interrupt does not. */
    void run(Consumer<Runnable> onAbort) throws Exception;
  }

  private final String name;
  private final Duration pause;
  private final Attempt attempt;
  private final Thread thread;
  private final Queue<String> failures = new ConcurrentLinkedQueue<>();
  private final AtomicLong successes = new AtomicLong();
  private final Semaphore turn = new Semaphore(1, true);
  private volatile Runnable unblock = () -> {};
  private volatile long lastGoodStart = System.nanoTime();
  private volatile boolean closed;

  Activity(String name, Duration pause, Attempt attempt) {
    this.name = name;
    this.pause = pause;
    this.attempt = attempt;
    this.thread = Workers.daemons("traffic").newThread(this::repeat);
    thread.start();
  }

  private void repeat() {
    while (!closed) {
      turn.acquireUninterruptibly();
      long start = System.nanoTime();
      try {
        attempt.run(action -> unblock = action);
        successes.incrementAndGet();
        lastGoodStart = start;
      } catch (Exception e) {
        failures.add(name + ": " + e);
      } finally {
        turn.release();
      }
      LockSupport.parkNanos(pause.toNanos());
      Thread.interrupted(); // An abort that came between attempts.
    }
  }

  /** Whether an attempt that began after this {@link System#nanoTime} has succeeded. */
  boolean hasSucceededSince(long time) {
    return lastGoodStart - time > 0;
  }

  long successes() {
    return successes.get();
  }

  /** The failures since this was last asked. */
  List<String> takeFailures() {
    return Stream.generate(failures::poll).takeWhile(Objects::nonNull).toList();
  }

  /** Gives up an attempt whose answer will never come, as a user would. */
  void abort() {
    thread.interrupt();
    unblock.run();
  }

  /** Lets the present attempt finish, and starts no other until {@link #resume}. */
  void suspend() {
    turn.acquireUninterruptibly();
  }

  void resume() {
    turn.release();
  }

  @Override
  public String toString() {
    return name;
  }

  @Override
  public void close() {
    closed = true;
    abort();
  }
}
