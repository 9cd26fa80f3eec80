package org.segy.gateway.media;

import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands out rising values of one durable counter without waiting for the store. It keeps a whole
 * block in reserve beside the one in use, and so rides out a store that is away.
 */
final class IndexSupply {
  static final long NONE = -1;

  private static final Logger LOG = LoggerFactory.getLogger(IndexSupply.class);
  private static final long RETRY_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final IndexStore store;
  private final Executor background;
  private final String counter;
  private final int block;
  private final long limit;
  // Held across the store's call, which keeps blocks in order. Packet threads never take it.
  private final Object reserving = new Object();

  private long next;
  private long end;
  private long spare = NONE;
  private long reservedUpTo;
  private boolean refilling;
  private boolean failing;
  private long failedAt;

  IndexSupply(IndexStore store, Executor background, String counter, int block, long limit) {
    this.store = store;
    this.background = background;
    this.counter = counter;
    this.block = block;
    this.limit = limit;
  }

  /** A value that has never been handed out, or {@link #NONE}. Never blocks. */
  synchronized long take() {
    if (next == end && spare != NONE) {
      next = spare;
      end = spare + block;
      spare = NONE;
    }
    refillSoon();
    return next < end ? next++ : NONE;
  }

  /** Makes sure that there is something to take, waiting for the store only if there is not. */
  void stockUp() throws RefusedException {
    if (isEmpty()) {
      reserve();
    }
  }

  /** How many values the counter has left for good. */
  synchronized long left() {
    return limit - reservedUpTo;
  }

  synchronized void refillSoon() {
    if (spare == NONE && !refilling && (!failing || System.nanoTime() - failedAt > RETRY_NANOS)) {
      refilling = true;
      background.execute(this::refill);
    }
  }

  private void refill() {
    try {
      reserve();
      refilled(true);
    } catch (RefusedException | RuntimeException e) {
      if (refilled(false)) {
        LOG.warn("cannot reserve ahead on {}: {}", counter, e.getMessage());
      }
    }
  }

  /** Returns whether the result differs from the last one. */
  private synchronized boolean refilled(boolean succeeded) {
    boolean changed = failing == succeeded;
    refilling = false;
    failing = !succeeded;
    failedAt = System.nanoTime();
    return changed;
  }

  private void reserve() throws RefusedException {
    synchronized (reserving) {
      if (!hasSpare()) {
        keep(store.reserve(counter, block));
      }
    }
  }

  private synchronized void keep(long first) throws RefusedException {
    if (first < reservedUpTo) {
      throw new RefusedException(Refusal.STORE_UNAVAILABLE, "counter " + counter + " went back");
    }
    reservedUpTo = Math.min(first + block, limit);
    if (first + block > limit) {
      throw new RefusedException(
          Refusal.KEY_EXPIRED, "counter " + counter + " is used up, so its key must be replaced");
    }
    spare = first;
  }

  private synchronized boolean isEmpty() {
    return next == end && spare == NONE;
  }

  private synchronized boolean hasSpare() {
    return spare != NONE;
  }
}
