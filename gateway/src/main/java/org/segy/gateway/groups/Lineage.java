package org.segy.gateway.groups;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.segy.gateway.store.StoredKey;
import org.segy.gateway.store.StoredKey.Side;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.mikey.KeyParameters;

/**
 * The keys that the pseudo GMS makes one after another for the same use.
 *
 * @param source the home's key that they stand in for; absent when the home has no keys
 * @param keys oldest first
 */
record Lineage(
    GroupRules group, Side side, KeyType type, Optional<StoredKey> source, List<StoredKey> keys) {
  /** Every lineage that a group has, or should have, at one far peer, given its keys. */
  static List<Lineage> all(GroupRules group, Side side, List<StoredKey> kept) {
    List<StoredKey> made =
        kept.stream()
            .filter(key -> key.side().equals(side))
            .sorted(Comparator.comparing(StoredKey::dated))
            .toList();
    if (group.home().usesMikeySakke()) {
      return kept.stream()
          .filter(key -> key.side().equals(Side.of(side.issuer())))
          .map(key -> of(group, side, key.id().type(), Optional.of(key), made))
          .toList();
    }
    return Stream.of(KeyType.GMK, KeyType.MKFC)
        .filter(group::needs)
        .map(type -> of(group, side, type, Optional.empty(), made))
        .toList();
  }

  private static Lineage of(
      GroupRules group, Side side, KeyType type, Optional<StoredKey> source, List<StoredKey> made) {
    Optional<KeyId> mirrored = source.map(StoredKey::id);
    return new Lineage(
        group,
        side,
        type,
        source,
        made.stream()
            .filter(key -> key.id().type() == type && key.mirrors().equals(mirrored))
            .toList());
  }

  boolean sourceIsRevoked() {
    return source.filter(StoredKey::isRevoked).isPresent();
  }

  /** The newest key, unless it is revoked. An older one never takes its place. */
  Optional<StoredKey> head() {
    return keys.stream().reduce((older, newer) -> newer).filter(key -> !key.isRevoked());
  }

  /**
   * Whether the head was made while the clock was ahead, so that to wait for it would leave the
   * group silent, or long overdue for a change.
   *
   * @param next when a key that is made now would become active
   */
  boolean isStranded(Instant now, Instant next, Duration interval) {
    boolean served = keys.stream().anyMatch(key -> key.isLiveAt(now));
    Instant latest = parameters(served ? next.plus(interval) : next).activation().orElseThrow();
    return head().filter(key -> key.activation().isAfter(latest)).isPresent();
  }

  /** Whether a key that became active at this time would outrank that of a newer source. */
  boolean isSupersededAt(Instant time, List<Lineage> siblings) {
    return source.isPresent()
        && siblings.stream()
            .filter(other -> other.type == type)
            .flatMap(other -> other.source.stream())
            .anyMatch(
                other ->
                    other.isLiveAt(time) && other.activation().isAfter(source.get().activation()));
  }

  /** For a key that is active from the given time, or with its source if that is later. */
  KeyParameters parameters(Instant earliest) {
    Instant start = source.map(StoredKey::activation).filter(earliest::isBefore).orElse(earliest);
    KeyParameters usual = KeyParameters.of(type).withGatewayBit();
    return new KeyParameters(
        type,
        usual.status(),
        Optional.of(start),
        source.flatMap(key -> key.parameters().expiry()),
        "",
        List.of(group.id()));
  }
}
