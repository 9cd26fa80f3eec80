package org.segy.gateway.store;

import java.util.List;
import org.segy.gateway.policy.RefusedException;

/** The nodes of a pool, and which is its owner. Change it only in {@link Store#heartbeat}. */
public final class NodeTable {
  private NodeTable() {}

  /** What a node says of itself. */
  public enum State {
    READY,
    /** It is starting, or lacks a token. */
    UNREADY,
    DRAINING
  }

  /**
   * One node.
   *
   * @param run names this life of its process
   * @param beat rises for as long as the run lives
   * @param kms describes each generation of the pseudo-KMS that it has
   */
  public record Row(String name, String run, long beat, State state, List<String> kms) {}

  /** In the order of their names. */
  public static List<Row> all(Transaction transaction) throws RefusedException {
    return transaction.query(
        "SELECT name, run, beat, state, kms FROM pool_node ORDER BY name",
        row ->
            new Row(
                row.getString(1),
                row.getString(2),
                row.getLong(3),
                State.valueOf(row.getString(4)),
                row.getString(5).lines().toList()));
  }

  public static void put(Transaction transaction, Row row) throws RefusedException {
    transaction.update(
        "INSERT INTO pool_node (name, run, beat, state, kms) VALUES (?, ?, ?, ?, ?)"
            + " ON CONFLICT (name) DO UPDATE SET run = excluded.run, beat = excluded.beat,"
            + " state = excluded.state, kms = excluded.kms",
        row.name,
        row.run,
        row.beat,
        row.state.name(),
        String.join("\n", row.kms));
  }

  public static void remove(Transaction transaction, String run) throws RefusedException {
    transaction.update("DELETE FROM pool_node WHERE run = ?", run);
  }

  /** The owner's run, which may have ended. */
  public static String owner(Transaction transaction) throws RefusedException {
    return transaction.query("SELECT run FROM pool_owner", row -> row.getString(1)).get(0);
  }

  public static void setOwner(Transaction transaction, String run) throws RefusedException {
    transaction.update("UPDATE pool_owner SET run = ?", run);
  }
}
