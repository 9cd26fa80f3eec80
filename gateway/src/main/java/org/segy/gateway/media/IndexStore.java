package org.segy.gateway.media;

import org.segy.gateway.policy.RefusedException;

/** Durable counters, which keep nonces from repeating under keys that outlive a call. */
public interface IndexStore {
  /**
   * A counter starts at a random value below this, so that a second node or a replaced store is
   * unlikely to cover the same values.
   */
  long ORIGIN_BOUND = 1 << 28;

  /**
   * Advances a counter by {@code count}, and returns its earlier value once no crash can undo that.
   * It may block, and is never called on a packet thread.
   */
  long reserve(String counter, int count) throws RefusedException;
}
