package org.segy.gateway.policy;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;

/**
 * Each peer's cap on requests a second, checked before any costly work. Emergency requests have an
 * allowance of their own to fall back on, so ordinary traffic cannot crowd them out.
 */
public final class RateLimits {
  private static final long SECOND = 1_000_000_000;

  private final LongSupplier nanoTime;
  private final Map<String, Bucket> ordinary = new ConcurrentHashMap<>();
  private final Map<String, Bucket> emergency = new ConcurrentHashMap<>();

  /** Takes a monotonic time, so that a step of the wall clock neither blocks nor frees a peer. */
  public RateLimits(LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
  }

  public void admit(Peer peer) throws RefusedException {
    if (!take(ordinary, peer)) {
      throw new RefusedException(
          Refusal.RATE_LIMITED, peer + " may send " + peer.maxRate() + " requests a second");
    }
  }

  public void admitEmergency(Peer peer) throws RefusedException {
    if (!take(emergency, peer)) {
      admit(peer);
    }
  }

  private boolean take(Map<String, Bucket> buckets, Peer peer) {
    long now = nanoTime.getAsLong();
    return buckets.computeIfAbsent(peer.name(), name -> new Bucket(now)).take(now, peer.maxRate());
  }

  /** A token bucket that holds one second's worth, kept as the time at which it is full again. */
  private static final class Bucket {
    private long fullAt;

    Bucket(long now) {
      fullAt = now;
    }

    synchronized boolean take(long now, int perSecond) {
      long debt = Math.max(0, fullAt - now) + SECOND / perSecond;
      if (debt > SECOND) {
        return false;
      }
      fullAt = now + debt;
      return true;
    }
  }
}
