package org.segy.gateway.keys;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.Peer;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.Uid;

/**
 * Finds the URI behind a hidden identity, among those that the configuration spells out. A UID is a
 * hash, so an identity that only a pattern covers cannot be found.
 */
final class UidIndex {
  private static final int MAX_IDENTITIES = 400_000;

  private final Cache<Scope, Map<Uid, String>> indexes =
      Caffeine.newBuilder()
          .maximumWeight(MAX_IDENTITIES)
          .weigher((Scope scope, Map<Uid, String> index) -> 100 + index.size())
          .expireAfterAccess(Duration.ofHours(1))
          .build();

  private record Scope(Boundary boundary, String peer, KmsDomain kms, long period) {}

  /** Gives the name in the sending peer's own naming. */
  Optional<String> find(
      Uid uid, Boundary boundary, Peer sender, KmsDomain kms, Instant time, int skew) {
    return kms.period().numbersAround(time, skew).stream()
        .map(period -> new Scope(boundary, sender.name(), kms, period))
        .map(scope -> indexes.get(scope, unused -> build(scope, sender.identityMap())))
        .flatMap(index -> Stream.ofNullable(index.get(uid)))
        .findFirst();
  }

  private static Map<Uid, String> build(Scope scope, IdentityMap naming) {
    Map<Uid, String> index = new HashMap<>();
    scope
        .boundary()
        .namedIdentities()
        .map(naming::toPeer)
        .forEach(name -> index.put(scope.kms().uid(name, scope.period()), name));
    return index;
  }
}
