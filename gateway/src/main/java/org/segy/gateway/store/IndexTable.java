package org.segy.gateway.store;

import java.security.SecureRandom;
import java.time.Duration;
import org.segy.gateway.media.IndexStore;
import org.segy.gateway.policy.RefusedException;

/** The media relay's counters. Each reservation is a transaction of its own. */
public final class IndexTable implements IndexStore {
  private static final String ADVANCE =
      "INSERT INTO media_counter (name, reserved) VALUES (?, ?)"
          + " ON CONFLICT (name) DO UPDATE SET reserved = media_counter.reserved + ?"
          + " RETURNING reserved";

  // What a restore takes to have been used unseen: so much a second on average, and a margin that
  // covers the blocks lost in 64 restarts. See docs/ceremonies.md.
  private static final long SRTCP_PER_SECOND = 100;
  private static final long SRTCP_MARGIN = 1 << 24;
  private static final long STREAMS_PER_SECOND = 2;
  private static final long STREAMS_MARGIN = 1 << 19;

  private final Store store;
  private final SecureRandom random = new SecureRandom();

  public IndexTable(Store store) {
    this.store = store;
  }

  /**
   * Moves every counter past what may have been used in a time of which the store knows nothing.
   */
  static void skipAhead(Transaction transaction, Duration unknown) throws RefusedException {
    transaction.update(
        "UPDATE media_counter SET reserved = reserved + CASE WHEN name LIKE 'srtcp-%' THEN ? ELSE ? END",
        SRTCP_MARGIN + SRTCP_PER_SECOND * unknown.toSeconds(),
        STREAMS_MARGIN + STREAMS_PER_SECOND * unknown.toSeconds());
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
