package org.segy.gateway.gms;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.groups.documents.Gktp;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.keys.KeyCrossings;
import org.segy.gateway.keys.Parcel;
import org.segy.gateway.keys.Recipient;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.store.StoredKey;
import org.segy.mikeysakke.keys.TransportedKey;

/** GKTPs for several readers at one peer, which are wrapped together and audited together. */
final class Batch {
  private final GmsParts parts;
  private final Peer peer;
  private final Map<Item, Set<String>> readers = new LinkedHashMap<>();
  private final Map<Item, Map<String, byte[]>> messages = new HashMap<>();
  private final List<AuditEvent> events = new ArrayList<>();

  Batch(GmsParts parts, Peer peer) {
    this.parts = parts;
    this.peer = peer;
  }

  /** Orders a GKTP. One that the same subscription has had before is not audited again. */
  void add(Item item, String reader, boolean isNew) {
    StoredKey key = item.offer().stored();
    if (readers.computeIfAbsent(item, any -> new LinkedHashSet<>()).add(reader) && isNew) {
      events.add(
          AuditEvent.of("group-key-sent")
              .from(key.side().issuer())
              .to(peer.name())
              .with("groups", String.join(" ", key.parameters().groups()))
              .with("key_type", key.id().type())
              .with("key_id", key.id())
              .with("status", key.isRevoked() ? "revoked" : "usable")
              .with("initiator", item.offer().signer())
              .with("recipient", reader));
    }
  }

  /** Blocks until every message is made and audited. */
  void wrap() throws RefusedException {
    // The directory's own objects are erased soon after it drops them.
    try (Resources copies = new Resources()) {
      Map<Item, TransportedKey> keys = new LinkedHashMap<>();
      readers
          .keySet()
          .forEach(item -> keys.put(item, copies.add(item.offer().held().key().copy())));
      for (Map.Entry<Item, TransportedKey> order : keys.entrySet()) {
        wrap(order.getKey(), order.getValue());
      }
    }
    if (!events.isEmpty()) {
      parts.audit().record(events, transaction -> {});
    }
    messages.forEach(
        (item, made) ->
            KeyCrossings.counter(
                    parts.meters(),
                    item.offer().type(),
                    item.offer().stored().side().issuer(),
                    peer.name())
                .increment(made.size()));
  }

  private void wrap(Item item, TransportedKey key) throws RefusedException {
    List<Recipient> to =
        readers.getOrDefault(item, Set.of()).stream().map(id -> new Recipient(id, peer)).toList();
    Parcel parcel =
        new Parcel(
            key,
            Optional.of(item.offer().stored().parameters()),
            item.offer().signer(),
            item.dating().time());
    List<byte[]> made;
    try {
      made = parts.wrapper().wrapAll(parcel, to, done -> {});
    } catch (RefusedException e) {
      if (item.dating().ahead() && e.reason() == Refusal.CERTIFICATE_EXPIRED) {
        return; // A certificate that ends with this period must not hold back today's keys.
      }
      throw e;
    }
    Map<String, byte[]> byReader = messages.computeIfAbsent(item, any -> new HashMap<>());
    for (int i = 0; i < to.size(); i++) {
      byReader.put(to.get(i).id(), made.get(i));
    }
  }

  /** One reader's document, once the batch is wrapped. */
  GktpDocument document(String group, List<Item> items, String reader) {
    List<Gktp> gktps = new ArrayList<>();
    Set<String> taken = new HashSet<>();
    for (Item item : items) {
      byte[] message = messages.getOrDefault(item, Map.of()).get(reader);
      Instant activation = item.activation();
      while (!taken.add(item.parent() + " " + activation)) {
        activation = activation.plusSeconds(1); // TS 24.481 7.7.8: no two siblings have the same.
      }
      if (message != null) {
        Optional<String> temporary = item.offer().temporary().map(peer.identityMap()::toPeer);
        gktps.add(
            new Gktp(
                item.offer().type(),
                temporary,
                item.id(),
                Optional.of(activation),
                HexFormat.of().formatHex(message)));
      }
    }
    return GktpDocument.of(group, gktps);
  }
}
