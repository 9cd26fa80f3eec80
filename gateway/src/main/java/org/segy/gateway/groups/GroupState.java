package org.segy.gateway.groups;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.store.StoredKey.Side;
import org.segy.mikeysakke.keys.KeyType;

/** Every group's rules and keys at one moment. It is immutable. */
public final class GroupState {
  private final Rulebook rulebook;
  private final Map<Shelf, List<HeldKey>> shelves = new HashMap<>();
  private final Map<String, Map<String, List<HeldKey>>> gmks = new HashMap<>();

  private record Shelf(Side side, String group) {}

  GroupState(Rulebook rulebook, List<HeldKey> keys) {
    this.rulebook = rulebook;
    for (HeldKey key : keys) {
      for (String group : key.stored().parameters().groups()) {
        shelves
            .computeIfAbsent(new Shelf(key.stored().side(), group), shelf -> new ArrayList<>())
            .add(key);
      }
    }
    for (GroupRules group : rulebook.all()) {
      gmks.computeIfAbsent(group.id(), id -> gmksByPeer(rulebook.find(id).orElseThrow()));
    }
  }

  public Rulebook rulebook() {
    return rulebook;
  }

  /** The group's own GMKs and MKFCs at one peer, in the order of their activation. */
  public List<HeldKey> keys(GroupRules group, Peer peer) {
    return rulebook
        .sideOf(group, peer)
        .map(side -> shelves.get(new Shelf(side, group.id())))
        .map(Collections::unmodifiableList)
        .orElse(List.of());
  }

  /** The GMKs for media, the most preferred last. */
  List<HeldKey> gmks(String group, String peer) {
    return gmks.getOrDefault(group, Map.of()).getOrDefault(peer, List.of());
  }

  /**
   * While a group is regrouped, the temporary group's key goes before its own (TS 24.481 7.7.8).
   */
  private Map<String, List<HeldKey>> gmksByPeer(GroupRules group) {
    Map<String, List<HeldKey>> byPeer = new HashMap<>();
    for (Peer peer : rulebook.boundary().peers()) {
      byPeer.put(
          peer.name(),
          Stream.concat(Stream.of(group), rulebook.temporariesOf(group.id()).stream().limit(1))
              .flatMap(source -> keys(source, peer).stream())
              .filter(held -> held.key().type() == KeyType.GMK && !group.isDisabled())
              .toList());
    }
    return byPeer;
  }
}
