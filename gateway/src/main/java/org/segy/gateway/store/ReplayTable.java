package org.segy.gateway.store;

import java.time.Instant;
import org.segy.gateway.policy.RefusedException;

/** Digests of the messages that may be used only once. */
public final class ReplayTable {
  private ReplayTable() {}

  /** Remembers a digest. Returns false if it was there already. */
  public static boolean add(Transaction transaction, byte[] digest, Instant keepUntil)
      throws RefusedException {
    String sql = "INSERT INTO replay (digest, keep_until) VALUES (?, ?) ON CONFLICT DO NOTHING";
    return transaction.update(sql, digest, keepUntil) == 1;
  }

  /** Whether a message of this date might have been used up, and then forgotten in a restore. */
  public static boolean restoredAfter(Transaction transaction, Instant time)
      throws RefusedException {
    return !transaction
        .query("SELECT 1 FROM restore WHERE restored_at > ?", row -> true, time)
        .isEmpty();
  }

  static void markRestore(Transaction transaction, Instant now) throws RefusedException {
    transaction.update("INSERT INTO restore (restored_at) VALUES (?)", now);
  }

  public static void purge(Transaction transaction, Instant now) throws RefusedException {
    transaction.update("DELETE FROM replay WHERE keep_until < ?", now);
  }
}
