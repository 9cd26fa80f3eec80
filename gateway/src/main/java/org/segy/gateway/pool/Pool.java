package org.segy.gateway.pool;

import java.util.Set;
import java.util.UUID;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.Transaction;

/**
 * This node's place among those that share its store. One of them, the owner, does the work that
 * must happen once. Only {@link #liveRuns} blocks.
 */
public interface Pool {
  /** Names this life of the process. */
  String run();

  /** Whether it may begin such work. No two nodes are told so at once. */
  boolean isOwner();

  /**
   * Whether it may go on with what it has begun. That outlasts {@link #isOwner} while the store is
   * away, so that an outage ends no patch, and stops when it learns of another owner.
   */
  boolean wasLastOwner();

  /** Whether another node is ready for this one's work. */
  boolean hasStandby();

  /** The runs that are not known to have ended, this one included. */
  Set<String> liveRuns(Transaction transaction) throws RefusedException;

  /** For a store that is not shared. */
  static Pool ofOne() {
    return new Alone(UUID.randomUUID().toString());
  }
}
