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

  public static void purge(Transaction transaction, Instant now) throws RefusedException {
    transaction.update("DELETE FROM replay WHERE keep_until < ?", now);
  }
}
