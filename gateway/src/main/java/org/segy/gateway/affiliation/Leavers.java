package org.segy.gateway.affiliation;

import org.segy.gateway.calls.Affiliations.Seat;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.MemberTables;
import org.segy.gateway.store.Store;

/**
 * Who has left the groups for which the gateway answers. Everyone else counts as affiliated, since
 * a server publishes only once and may have done so before the gateway knew the group.
 */
final class Leavers {
  private final Store store;

  Leavers(Store store) {
    this.store = store;
  }

  static Store.Change note(Seat seat, boolean hasLeft) {
    return hasLeft
        ? store -> MemberTables.addLeaver(store, seat.group(), seat.member(), Group.MAX_MEMBERS)
        : store -> MemberTables.removeLeaver(store, seat.group(), seat.member());
  }

  /** It blocks. While the store is away only emergencies are carried, and those reach everyone. */
  boolean contains(Seat seat) {
    try {
      return store.isWritable()
          && store.read(
              transaction -> MemberTables.hasLeft(transaction, seat.group(), seat.member()));
    } catch (RefusedException e) {
      return false;
    }
  }
}
