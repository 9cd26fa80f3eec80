package org.segy.gateway.pool;

import java.util.Set;
import org.segy.gateway.store.Transaction;

/** The only node of its store, and so always the owner. */
record Alone(String run) implements Pool {
  @Override
  public boolean isOwner() {
    return true;
  }

  @Override
  public boolean wasLastOwner() {
    return true;
  }

  @Override
  public boolean hasStandby() {
    return false;
  }

  @Override
  public Set<String> liveRuns(Transaction transaction) {
    return Set.of(run);
  }
}
