package org.segy.gateway.groups;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.segy.gateway.store.StoredKey;
import org.segy.mikeysakke.keys.KeyType;

/** Which stored keys are still of use. The others are neither loaded nor sent, and get erased. */
final class Retention {
  /** How long a member that was out of reach can still learn of a revocation. */
  private static final Duration REVOCATIONS = Duration.ofDays(30);

  /** Of keys that a group's GMS has superseded, but neither revoked nor given an end. */
  private static final int MAX_LIVE = 8;

  private static final int MAX_REVOKED = 32;

  private record Shelf(StoredKey.Side side, KeyType type, String group, boolean revoked) {}

  private Retention() {}

  /** Takes and gives keys in the order of their activation. */
  static List<StoredKey> kept(List<StoredKey> keys, Instant now) {
    Map<Shelf, Integer> newer = new HashMap<>();
    Deque<StoredKey> kept = new ArrayDeque<>();
    for (int i = keys.size() - 1; i >= 0; i--) {
      StoredKey key = keys.get(i);
      if (key.isExpiredAt(now)
          || key.revoked().filter(now.minus(REVOCATIONS)::isAfter).isPresent()) {
        continue;
      }
      boolean pending = !key.isRevoked() && key.activation().isAfter(now);
      if (pending || takesPlace(key, newer)) {
        kept.addFirst(key);
      }
    }
    return List.copyOf(kept);
  }

  private static boolean takesPlace(StoredKey key, Map<Shelf, Integer> newer) {
    boolean room = false;
    for (String group : key.parameters().groups()) {
      int place =
          newer.merge(
              new Shelf(key.side(), key.id().type(), group, key.isRevoked()), 1, Integer::sum);
      room |= place <= (key.isRevoked() ? MAX_REVOKED : MAX_LIVE);
    }
    return room;
  }
}
