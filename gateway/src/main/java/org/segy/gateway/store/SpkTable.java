package org.segy.gateway.store;

import java.util.Optional;
import org.segy.gateway.policy.RefusedException;

/** Each peer's sealed signalling protection key. */
public final class SpkTable {
  private SpkTable() {}

  public static void put(Transaction transaction, String peer, byte[] sealed)
      throws RefusedException {
    String sql =
        "INSERT INTO spk (peer, sealed) VALUES (?, ?) ON CONFLICT (peer) DO UPDATE SET sealed = excluded.sealed";
    transaction.update(sql, peer, sealed);
  }

  public static Optional<byte[]> find(Transaction transaction, String peer)
      throws RefusedException {
    return transaction
        .query("SELECT sealed FROM spk WHERE peer = ?", row -> row.getBytes(1), peer)
        .stream()
        .findFirst();
  }

  /** Returns false if there was none. */
  public static boolean remove(Transaction transaction, String peer) throws RefusedException {
    return transaction.update("DELETE FROM spk WHERE peer = ?", peer) == 1;
  }
}
