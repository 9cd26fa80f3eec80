package org.segy.gateway.store;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** What differs between SQLite and PostgreSQL: connections, and how a transaction begins. */
interface Database extends AutoCloseable {
  /** How long a transaction may wait for its turn, or for an answer. */
  Duration PATIENCE = Duration.ofSeconds(5);

  /** What a transaction may count on. */
  enum Access {
    /** It sees the store as it was at one moment. */
    READ,
    /** No other write runs meanwhile, in any process. */
    WRITE,
    /** The same among heartbeats, which touch only their own tables and wait for no write. */
    HEARTBEAT
  }

  <T> T transact(Access access, Store.Work<T> work) throws RefusedException;

  /** False while it is known to be out of reach. Never blocks. */
  boolean isReachable();

  @Override
  void close();

  /** Waits a while for a lock, which the caller then holds. */
  static void awaitTurn(Lock turn) throws RefusedException {
    try {
      if (turn.tryLock(PATIENCE.toMillis(), TimeUnit.MILLISECONDS)) {
        return;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    throw new RefusedException(Refusal.STORE_UNAVAILABLE, "the store does not answer");
  }
}
