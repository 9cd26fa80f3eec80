package org.segy.gateway.gms;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.gms.Item.Version;
import org.segy.gateway.groups.GroupState;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.groups.documents.XcapDiff;
import org.segy.gateway.groups.documents.XcapPath;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.hops.Hops;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.PeerGms;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;

/** Writes the bodies of NOTIFYs. It blocks, and is safe on any thread. */
final class Publisher {
  /** With some 1.6 KiB each, this keeps a NOTIFY well within the limit on a SIP message. */
  private static final int GKTPS_PER_NOTIFY = 64;

  private final GmsParts parts;
  private final Hops hops;

  /**
   * A subscription as it stands.
   *
   * @param told for each entry, what the reader knows
   * @param owed the entries that are to be sent even if they have not changed
   * @param last whether the subscription ends with this NOTIFY
   */
  record Order(Reader reader, Map<String, Set<Version>> told, Set<String> owed, boolean last) {}

  /**
   * The answer to an order.
   *
   * @param body empty if there is no news
   * @param told without the entries that the reader may no longer have
   * @param postponed entries for which another NOTIFY must follow
   */
  record Notice(Body body, Map<String, Set<Version>> told, Set<String> postponed) {}

  Publisher(GmsParts parts, Hops hops) {
    this.parts = parts;
    this.hops = hops;
  }

  /** Answers orders from one peer, in their order. It throws only what is worth trying again. */
  List<Notice> publish(List<Order> orders) throws RefusedException {
    try {
      return together(orders);
    } catch (RefusedException e) {
      if (e.reason().kind() == Refusal.Kind.UNAVAILABLE) {
        throw e;
      } else if (orders.size() == 1) {
        parts.audit().refused(attempt(orders.get(0).reader()), e);
        return List.of(new Notice(Body.NONE, Map.of(), Set.of()));
      }
      // One reader whom no certificate covers must not cost the others their keys.
      List<Notice> notices = new ArrayList<>();
      for (Order order : orders) {
        notices.addAll(publish(List.of(order)));
      }
      return notices;
    }
  }

  static AuditEvent attempt(Reader reader) {
    return AuditEvent.of("subscribe").from(reader.peer()).with("recipient", reader.id());
  }

  private List<Notice> together(List<Order> orders) throws RefusedException {
    GroupState state = parts.state();
    Peer peer = state.rulebook().boundary().peer(orders.get(0).reader().peer());
    List<KeyPeriods.Dating> datings =
        KeyPeriods.datings(parts.ownKms(), peer, parts.clock().instant());
    Batch batch = new Batch(parts, peer);
    List<Draft> drafts = new ArrayList<>();
    for (Order order : orders) {
      Draft draft = new Draft(order, batch, peer.gms().has(PeerGms.Option.SINGLE_GKTP));
      order.told().keySet().forEach(entry -> draft.consider(entry, state, datings));
      drafts.add(draft);
    }
    try (Hop hop = hops.open(peer)) {
      batch.wrap();
      return drafts.stream().map(draft -> draft.finish(hop)).toList();
    }
  }

  /** One NOTIFY in the making. */
  private final class Draft {
    private final Order order;
    private final Batch batch;
    private final boolean oneByOne;
    private final Map<String, List<Item>> sending = new LinkedHashMap<>();
    private final Map<String, Set<Version>> told = new LinkedHashMap<>();
    private final Set<String> postponed = new HashSet<>();

    Draft(Order order, Batch batch, boolean oneByOne) {
      this.order = order;
      this.batch = batch;
      this.oneByOne = oneByOne;
    }

    void consider(String entry, GroupState state, List<KeyPeriods.Dating> datings) {
      List<Item> items;
      try {
        items =
            Edition.items(
                FetchRules.offers(state, order.reader(), XcapPath.parse(entry).orElseThrow()),
                datings);
      } catch (RefusedException e) {
        parts.audit().refused(attempt(order.reader()), e);
        return;
      }
      Set<Version> known = order.told().getOrDefault(entry, Set.of());
      told.put(entry, known);
      if (!order.owed().contains(entry) && !Edition.differs(items, known)) {
        return;
      } else if (sending.values().stream().mapToInt(List::size).sum() >= GKTPS_PER_NOTIFY) {
        postponed.add(entry);
        return;
      }
      Edition edition =
          oneByOne ? Edition.oneByOne(items, known, order.last()) : Edition.whole(items);
      edition
          .items()
          .forEach(item -> batch.add(item, order.reader().id(), !known.contains(item.version())));
      sending.put(entry, edition.items());
      told.put(entry, edition.told());
      if (!edition.complete()) {
        postponed.add(entry);
      }
    }

    Notice finish(Hop hop) {
      if (sending.isEmpty()) {
        return new Notice(Body.NONE, told, postponed);
      }
      Map<String, GktpDocument> documents = new LinkedHashMap<>();
      sending.forEach(
          (entry, items) ->
              documents.put(
                  entry,
                  batch.document(
                      XcapPath.parse(entry).orElseThrow().group(), items, order.reader().id())));
      byte[] diff = XcapDiff.write("https://" + parts.ownKms().uri() + "/xcap/", documents);
      return new Notice(hop.seal(List.of(Body.of(XcapDiff.MEDIA_TYPE, diff))), told, postponed);
    }
  }
}
