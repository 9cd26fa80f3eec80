package org.segy.gateway.groups;

import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.segy.gateway.store.StoredKey;
import org.segy.mikeysakke.keys.KeyId;

/** A group as an operator sees it. Nothing in it is secret. */
public record GroupStatus(GroupRules rules, List<Key> keys) {
  /** Where a key is in its life. */
  public enum State {
    /** Not yet active. */
    PENDING,
    /** The one that is sent with. */
    CURRENT,
    /** Still accepted, though a newer one is current. */
    LIVE,
    EXPIRED,
    REVOKED;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** One GMK or MKFC. */
  public record Key(
      KeyId id, StoredKey.Side side, State state, Instant activation, Optional<Instant> expiry) {}

  /** Picks the group's keys out of all, which are in the order of their activation. */
  static GroupStatus of(GroupRules rules, List<StoredKey> all, Instant now) {
    List<StoredKey> own =
        all.stream()
            .filter(
                key -> key.side().issuer().equals(rules.home().name()) && key.serves(rules.id()))
            .toList();
    return new GroupStatus(
        rules,
        own.stream()
            .map(
                key ->
                    new Key(
                        key.id(),
                        key.side(),
                        state(key, own, now),
                        key.activation(),
                        key.parameters().expiry()))
            .toList());
  }

  private static State state(StoredKey key, List<StoredKey> all, Instant now) {
    if (key.isRevoked()) {
      return State.REVOKED;
    } else if (!key.isLiveAt(now)) {
      return key.isExpiredAt(now) ? State.EXPIRED : State.PENDING;
    }
    boolean superseded =
        all.subList(all.indexOf(key) + 1, all.size()).stream()
            .anyMatch(
                later ->
                    later.side().equals(key.side())
                        && later.id().type() == key.id().type()
                        && later.isLiveAt(now));
    return superseded ? State.LIVE : State.CURRENT;
  }
}
