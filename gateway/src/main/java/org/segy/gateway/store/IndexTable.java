package org.segy.gateway.store;

import java.security.SecureRandom;
import org.segy.gateway.media.IndexStore;
import org.segy.gateway.policy.RefusedException;

/** The media relay's counters. Each reservation is a transaction of its own. */
public final class IndexTable implements IndexStore {
  private static final String ADVANCE =
      "INSERT INTO media_counter (name, reserved) VALUES (?, ?)"
          + " ON CONFLICT (name) DO UPDATE SET reserved = media_counter.reserved + ?"
          + " RETURNING reserved";

  private final Store store;
  private final SecureRandom random = new SecureRandom();

  public IndexTable(Store store) {
    this.store = store;
  }

  @Override
  public long reserve(String counter, int count) throws RefusedException {
    long ifNew = random.nextLong(ORIGIN_BOUND) + count;
    return store.writeAndGet(
        transaction ->
            transaction.query(ADVANCE, row -> row.getLong(1), counter, ifNew, count).get(0)
                - count);
  }
}
