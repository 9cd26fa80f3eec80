package org.segy.gateway.groups;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.StoredKey;

/**
 * What one message says of a key, and how that combines with what is already stored.
 *
 * @param statesActivation false when the row's activation is only the message's timestamp
 */
record KeyVersion(StoredKey row, boolean statesActivation) {
  /** The row to store. A revocation is final, and otherwise the newest message counts. */
  StoredKey over(Optional<StoredKey> known) throws RefusedException {
    if (known.isEmpty()) {
      return row;
    }
    StoredKey old = known.get();
    if (!old.check().equals(row.check())) {
      throw new RefusedException(Refusal.KEY_CONFLICT, "another key is already stored as " + old);
    } else if (old.isRevoked() && !row.isRevoked()) {
      throw new RefusedException(Refusal.KEY_REVOKED, old + " has been revoked");
    }
    List<String> groups =
        Stream.of(old, row).flatMap(key -> key.parameters().groups().stream()).distinct().toList();
    if (row.isRevoked() || row.dated().isBefore(old.dated())) {
      StoredKey kept = old.with(old.parameters().withGroups(groups));
      return row.revoked().map(kept::revokedAt).orElse(kept);
    }
    // Wrapping an old key afresh must not make it the group's newest.
    Instant activation = statesActivation ? row.activation() : old.activation();
    return row.with(row.parameters().withGroups(groups).withActivation(activation));
  }
}
