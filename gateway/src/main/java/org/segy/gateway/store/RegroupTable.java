package org.segy.gateway.store;

import java.util.List;
import org.segy.gateway.policy.RefusedException;

/** Which groups are part of which temporary groups. */
public final class RegroupTable {
  private RegroupTable() {}

  /** How the gateway learnt of a regroup, and so what ends it. */
  public enum Origin {
    /** The constituent's home published keys for it. */
    KEYS,
    /** Another peer's primary GMS gave notice of it. */
    GMOP,
    /** The gateway's configuration defines the temporary group. */
    CONFIGURATION
  }

  /** What the constituent's own GMS has still to be told. */
  public enum State {
    UNANNOUNCED,
    SETTLED,
    ENDED
  }

  /**
   * One constituent's part in one temporary group.
   *
   * @param issuer the peer that keys the temporary group
   * @param element {@code on-network-regrouped}, as XML
   */
  public record Row(
      String constituent,
      String temporary,
      String issuer,
      Origin origin,
      State state,
      String element) {
    public Row in(State next) {
      return new Row(constituent, temporary, issuer, origin, next, element);
    }
  }

  public static List<Row> all(Transaction transaction) throws RefusedException {
    return transaction.query(
        "SELECT * FROM regroup ORDER BY constituent, temporary_id",
        row ->
            new Row(
                row.getString("constituent"),
                row.getString("temporary_id"),
                row.getString("issuer"),
                Origin.valueOf(row.getString("origin")),
                State.valueOf(row.getString("state")),
                row.getString("element")));
  }

  public static void put(Transaction transaction, Row row) throws RefusedException {
    remove(transaction, row);
    transaction.update(
        "INSERT INTO regroup (constituent, temporary_id, issuer, origin, state, element) VALUES (?, ?, ?, ?, ?, ?)",
        row.constituent(),
        row.temporary(),
        row.issuer(),
        row.origin().name(),
        row.state().name(),
        row.element());
  }

  public static void remove(Transaction transaction, Row row) throws RefusedException {
    transaction.update(
        "DELETE FROM regroup WHERE constituent = ? AND temporary_id = ?",
        row.constituent(),
        row.temporary());
    GroupTables.advance(transaction);
  }
}
