package org.segy.gateway.store;

import java.util.Optional;
import org.segy.gateway.policy.RefusedException;

/** The one record that shows which root a pool has. */
public final class WitnessTable {
  private WitnessTable() {}

  public static Optional<byte[]> find(Transaction transaction) throws RefusedException {
    return transaction.query("SELECT sealed FROM pool_witness", row -> row.getBytes(1)).stream()
        .findFirst();
  }

  /** Does nothing if there is one already. */
  public static void offer(Transaction transaction, byte[] sealed) throws RefusedException {
    if (find(transaction).isEmpty()) {
      transaction.update("INSERT INTO pool_witness (sealed) VALUES (?)", (Object) sealed);
    }
  }
}
