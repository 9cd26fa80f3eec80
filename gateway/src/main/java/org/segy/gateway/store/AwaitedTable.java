package org.segy.gateway.store;

import java.time.Instant;
import org.segy.gateway.policy.RefusedException;

/** The messages that crossed a one-way route, and so may be answered with notifications. */
public final class AwaitedTable {
  private AwaitedTable() {}

  public static void add(Transaction transaction, String digest, Instant expiry)
      throws RefusedException {
    transaction.update(
        "INSERT INTO awaited_notification (digest, expiry) VALUES (?, ?) ON CONFLICT (digest) DO NOTHING",
        digest,
        expiry);
  }

  public static boolean contains(Transaction transaction, String digest) throws RefusedException {
    return !transaction
        .query("SELECT 1 FROM awaited_notification WHERE digest = ?", row -> true, digest)
        .isEmpty();
  }

  public static void purge(Transaction transaction, Instant now) throws RefusedException {
    transaction.update("DELETE FROM awaited_notification WHERE expiry <= ?", now);
  }
}
