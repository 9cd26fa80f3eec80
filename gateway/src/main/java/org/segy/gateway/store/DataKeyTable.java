package org.segy.gateway.store;

import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.keys.KeyId;

/** The PCKs of one-to-one MCData, which last beyond one message. */
public final class DataKeyTable {
  private static final int MAX_KEYS_OF_A_PAIR = 16;
  private static final String OF_PAIR = "peer = ? AND own_user = ? AND far_user = ?";

  /** One of a peer's own users, and a user whom the gateway stands in for there. */
  public record Pair(String peer, String own, String far) {}

  /** Who made a key. */
  public enum Origin {
    PEER,
    /** The user at the far side, from whom it crossed. */
    FAR_USER,
    GATEWAY
  }

  /**
   * One key.
   *
   * @param certificates the fingerprints of those that vouched for the peer's user at the time
   * @param message the digest of the I_MESSAGE in which the peer last sent it, if it has
   * @param sealed the RAND and the key, in hex
   */
  public record Row(
      Pair pair,
      KeyId id,
      Origin origin,
      String certificates,
      String message,
      Instant made,
      Instant used,
      String sealed) {
    public Row withSealed(String hex) {
      return new Row(pair, id, origin, certificates, message, made, used, hex);
    }
  }

  private DataKeyTable() {}

  /** The newest first. */
  public static List<Row> of(Transaction transaction, Pair pair) throws RefusedException {
    return transaction.query(
        "SELECT key_id, origin, certificates, message, made, used, sealed FROM data_key WHERE "
            + OF_PAIR
            + " ORDER BY made DESC",
        row ->
            new Row(
                pair,
                new KeyId(row.getInt(1)),
                Origin.valueOf(row.getString(2)),
                row.getString(3),
                row.getString(4),
                Instant.ofEpochMilli(row.getLong(5)),
                Instant.ofEpochMilli(row.getLong(6)),
                row.getString(7)),
        pair.peer,
        pair.own,
        pair.far);
  }

  /** Replaces any row with the same ID. A pair with too many loses the one least recently used. */
  public static void put(Transaction transaction, Row row) throws RefusedException {
    Pair pair = row.pair;
    remove(transaction, row);
    List<Row> others = of(transaction, pair);
    if (others.size() >= MAX_KEYS_OF_A_PAIR) {
      remove(transaction, Collections.min(others, Comparator.comparing(Row::used)));
    }
    transaction.update(
        "INSERT INTO data_key (peer, own_user, far_user, key_id, origin, certificates, message, made, used, sealed) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        pair.peer,
        pair.own,
        pair.far,
        row.id.value(),
        row.origin.name(),
        row.certificates,
        row.message,
        row.made,
        row.used,
        row.sealed);
  }

  public static void touch(Transaction transaction, Row row, Instant now) throws RefusedException {
    transaction.update(
        "UPDATE data_key SET used = ? WHERE key_id = ? AND " + OF_PAIR,
        now,
        row.id.value(),
        row.pair.peer,
        row.pair.own,
        row.pair.far);
  }

  public static void purge(Transaction transaction, Instant unusedSince) throws RefusedException {
    transaction.update("DELETE FROM data_key WHERE used < ?", unusedSince);
  }

  private static void remove(Transaction transaction, Row row) throws RefusedException {
    transaction.update(
        "DELETE FROM data_key WHERE key_id = ? AND " + OF_PAIR,
        row.id.value(),
        row.pair.peer,
        row.pair.own,
        row.pair.far);
  }
}
