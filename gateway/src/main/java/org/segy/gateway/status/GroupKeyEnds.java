package org.segy.gateway.status;

import static java.util.stream.Collectors.toMap;

import java.time.Instant;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.BinaryOperator;
import org.segy.gateway.groups.GroupStatus;
import org.segy.mikeysakke.keys.KeyType;

/** When groups run out of keys. */
public final class GroupKeyEnds {
  private GroupKeyEnds() {}

  /**
   * When the first side of a group is left with no GMK, counting those that are not active yet. It
   * is empty if the gateway holds none, and {@link Instant#MAX} if they never expire.
   */
  public static Optional<Instant> of(GroupStatus group) {
    return group.keys().stream()
        .filter(key -> key.id().type() == KeyType.GMK && key.state() != GroupStatus.State.REVOKED)
        .collect(
            toMap(
                GroupStatus.Key::side,
                key -> key.expiry().orElse(Instant.MAX),
                BinaryOperator.maxBy(Comparator.<Instant>naturalOrder())))
        .values()
        .stream()
        .min(Comparator.naturalOrder());
  }
}
