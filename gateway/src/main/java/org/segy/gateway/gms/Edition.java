package org.segy.gateway.gms;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.segy.gateway.gms.Item.Version;

/**
 * What to send next for one entry of a subscription.
 *
 * @param told what the reader will then know
 * @param complete false if another NOTIFY must follow
 */
record Edition(List<Item> items, Set<Version> told, boolean complete) {
  static List<Item> items(List<Offer> offers, List<KeyPeriods.Dating> datings) {
    return datings.stream()
        .flatMap(
            dating ->
                offers.stream()
                    .filter(
                        offer ->
                            !dating.ahead()
                                || !(offer.stored().isRevoked()
                                    || offer.stored().isExpiredAt(dating.time())))
                    .map(offer -> new Item(offer, dating)))
        .toList();
  }

  /** Whether a reader lacks one of the items, or knows of a key that is no longer among them. */
  static boolean differs(List<Item> items, Set<Version> told) {
    List<Version> wanted = items.stream().map(Item::version).toList();
    Set<Item.Content> contents = wanted.stream().map(Version::content).collect(Collectors.toSet());
    return !told.containsAll(wanted)
        || !told.stream().map(Version::content).allMatch(contents::contains);
  }

  static Edition whole(List<Item> items) {
    return new Edition(
        items, items.stream().map(Item::version).collect(Collectors.toUnmodifiableSet()), true);
  }

  /**
   * For a reader that takes no siblings: one that it lacks, and in the end the newest usable one.
   *
   * @param last whether no other NOTIFY can follow
   */
  static Edition oneByOne(List<Item> items, Set<Version> told, boolean last) {
    Map<String, List<Item>> byParent = new LinkedHashMap<>();
    items.stream()
        .sorted(Comparator.comparing(item -> !item.offer().stored().isRevoked()))
        .forEach(
            item -> byParent.computeIfAbsent(item.parent(), parent -> new ArrayList<>()).add(item));
    List<Item> chosen = new ArrayList<>();
    Set<Version> known = new HashSet<>(told);
    known.retainAll(whole(items).told());
    boolean complete = true;
    for (List<Item> siblings : byParent.values()) {
      Item newest = siblings.get(siblings.size() - 1);
      Item next =
          siblings.stream()
              .filter(item -> !last && !told.contains(item.version()))
              .findFirst()
              .orElse(newest);
      known.remove(newest.version());
      known.add(next.version());
      chosen.add(next);
      complete &= next.equals(newest);
    }
    return new Edition(chosen, Set.copyOf(known), complete);
  }
}
