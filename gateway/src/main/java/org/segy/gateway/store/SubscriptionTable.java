package org.segy.gateway.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.segy.gateway.policy.RefusedException;

/** The subscriptions that each run of the service serves. */
public final class SubscriptionTable {
  private SubscriptionTable() {}

  /** One run's subscribers at one peer. */
  public record Share(String run, String peer) {}

  /**
   * What it takes to end one subscription.
   *
   * @param event its Event header
   * @param dialog as the SIP endpoint writes it
   */
  public record Row(String id, Share share, Instant expiry, String event, String dialog) {}

  public static void put(Transaction transaction, Row row) throws RefusedException {
    transaction.update(
        "INSERT INTO subscription (id, run, peer, expiry, event, dialog) VALUES (?, ?, ?, ?, ?, ?)"
            + " ON CONFLICT (id) DO UPDATE SET expiry = excluded.expiry, dialog = excluded.dialog",
        row.id,
        row.share.run,
        row.share.peer,
        row.expiry,
        row.event.getBytes(UTF_8),
        row.dialog.getBytes(UTF_8));
  }

  public static void remove(Transaction transaction, String id) throws RefusedException {
    transaction.update("DELETE FROM subscription WHERE id = ?", id);
  }

  /** The shares of all but these runs. It steps through the index, and so reads few rows. */
  public static List<Share> sharesOutside(Transaction transaction, Set<String> runs)
      throws RefusedException {
    String next =
        "SELECT run, peer FROM subscription WHERE (run, peer) > (?, ?) ORDER BY run, peer LIMIT 1";
    List<Share> shares = new ArrayList<>();
    Share last = new Share("", "");
    while (shares.addAll(
        transaction.query(
            next, row -> new Share(row.getString(1), row.getString(2)), last.run, last.peer))) {
      last = shares.get(shares.size() - 1);
    }
    shares.removeIf(share -> runs.contains(share.run));
    return shares;
  }

  public static List<Row> first(Transaction transaction, Share share, int count)
      throws RefusedException {
    return transaction.query(
        "SELECT id, expiry, event, dialog FROM subscription WHERE run = ? AND peer = ? LIMIT ?",
        row ->
            new Row(
                row.getString(1),
                share,
                Instant.ofEpochMilli(row.getLong(2)),
                new String(row.getBytes(3), UTF_8),
                new String(row.getBytes(4), UTF_8)),
        share.run,
        share.peer,
        count);
  }
}
