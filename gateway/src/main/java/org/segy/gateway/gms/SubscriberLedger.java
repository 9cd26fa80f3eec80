package org.segy.gateway.gms;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.sip.Dialog;
import org.segy.gateway.store.SubscriptionTable;
import org.segy.gateway.store.SubscriptionTable.Row;
import org.segy.gateway.store.Transaction;

/**
 * Writes down the subscriptions that this process serves, a moment after they change. If it dies,
 * {@link Recalls} tells their readers, who would otherwise miss every key until they next refresh.
 */
final class SubscriberLedger {
  /** So that no other writer waits long. */
  private static final int BATCH = 200;

  private final GmsParts parts;

  /** By ID. Empty for one that has ended. */
  private final Map<String, Optional<Row>> unwritten = new ConcurrentHashMap<>();

  SubscriberLedger(GmsParts parts) {
    this.parts = parts;
  }

  /** On the SIP loop. */
  void keep(Dialog dialog, String event, Duration time) {
    Row row =
        new Row(
            dialog.id(),
            new SubscriptionTable.Share(parts.pool().run(), dialog.peer()),
            parts.clock().instant().plus(time),
            event,
            dialog.remains().encode());
    unwritten.put(row.id(), Optional.of(row));
  }

  /** Never blocks. */
  void strike(String id) {
    unwritten.put(id, Optional.empty());
  }

  /** It blocks. */
  synchronized void flush() throws RefusedException {
    List<String> ids = List.copyOf(unwritten.keySet());
    for (int from = 0; from < ids.size(); from += BATCH) {
      Map<String, Optional<Row>> batch = new HashMap<>();
      ids.subList(from, Math.min(from + BATCH, ids.size()))
          .forEach(id -> batch.put(id, Objects.requireNonNull(unwritten.get(id))));
      parts.store().write(transaction -> write(transaction, batch));
      batch.forEach(unwritten::remove);
    }
  }

  private static void write(Transaction transaction, Map<String, Optional<Row>> batch)
      throws RefusedException {
    for (Map.Entry<String, Optional<Row>> change : batch.entrySet()) {
      if (change.getValue().isPresent()) {
        SubscriptionTable.put(transaction, change.getValue().get());
      } else {
        SubscriptionTable.remove(transaction, change.getKey());
      }
    }
  }
}
