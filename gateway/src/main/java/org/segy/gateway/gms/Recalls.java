package org.segy.gateway.gms;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.segy.gateway.hops.Hops;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.sip.DialogRemains;
import org.segy.gateway.sip.SipEndpoint;
import org.segy.gateway.store.SubscriptionTable;
import org.segy.gateway.store.SubscriptionTable.Row;
import org.segy.gateway.store.SubscriptionTable.Share;
import org.segy.gateway.store.Transaction;

/**
 * Ends the subscriptions that a dead process served, with the reason that has a reader subscribe
 * again at once (RFC 6665 4.1.3).
 */
final class Recalls {
  /** With four rounds a second, the readers come back at half of their peer's {@code max-rate}. */
  private static final int RATE_PER_READER = 8;

  private static final Duration AFTER_SILENCE = Duration.ofSeconds(5);

  private final GmsParts parts;
  private final SipEndpoint sip;
  private final Hops hops;
  private final SubscriberLedger ledger;
  private final Set<String> underWay = ConcurrentHashMap.newKeySet();
  private final Set<String> told = ConcurrentHashMap.newKeySet();

  Recalls(GmsParts parts, SipEndpoint sip, Hops hops, SubscriberLedger ledger) {
    this.parts = parts;
    this.sip = sip;
    this.hops = hops;
    this.ledger = ledger;
  }

  /** Tells the next few. It blocks, and only one thread may call it. */
  void round() throws RefusedException {
    Set<String> done = Set.copyOf(told);
    done.forEach(ledger::strike);
    ledger.flush();
    told.removeAll(done);
    underWay.removeAll(done);
    if (parts.pool().isOwner()) {
      for (Row row : parts.store().read(this::orphans)) {
        if (underWay.add(row.id())) {
          sip.loop().execute(() -> recall(row));
        }
      }
    }
  }

  private List<Row> orphans(Transaction transaction) throws RefusedException {
    List<Row> orphans = new ArrayList<>();
    for (Share share :
        SubscriptionTable.sharesOutside(transaction, parts.pool().liveRuns(transaction))) {
      int rate = parts.boundary().findPeer(share.peer()).map(Peer::maxRate).orElse(1000);
      orphans.addAll(
          SubscriptionTable.first(transaction, share, Math.max(1, rate / RATE_PER_READER)));
    }
    return orphans;
  }

  private void recall(Row row) {
    String peer = row.share().peer();
    Optional<DialogRemains> dialog = DialogRemains.decode(row.dialog());
    if (dialog.isEmpty()
        || hops.find(peer).isEmpty()
        || row.expiry().isBefore(parts.clock().instant())) {
      told.add(row.id());
      return;
    }
    Headers headers =
        Headers.of("Event", row.event())
            .with("Subscription-State", "terminated;reason=deactivated");
    sip.sendLast(
        peer,
        dialog.get(),
        "NOTIFY",
        headers,
        response -> {
          if (response.status() == 408 || response.status() == 503) {
            sip.loop().after(AFTER_SILENCE, () -> underWay.remove(row.id()));
          } else {
            told.add(row.id());
          }
        });
  }
}
