package org.segy.gateway.affiliation;

import java.util.LinkedHashSet;
import java.util.Set;
import org.segy.gateway.calls.Affiliations.Seat;
import org.segy.gateway.policy.Group;

/**
 * Who has left the groups for which the gateway answers. Everyone else counts as affiliated: a
 * server publishes only once, so to forget who had joined would shut them out after a restart.
 */
final class Leavers {
  private final Set<Seat> seats = new LinkedHashSet<>();

  synchronized void note(Seat seat, boolean hasLeft) {
    seats.remove(seat);
    if (hasLeft && seats.add(seat) && seats.size() > Group.MAX_MEMBERS) {
      seats.remove(seats.iterator().next());
    }
  }

  synchronized boolean contains(Seat seat) {
    return seats.contains(seat);
  }
}
