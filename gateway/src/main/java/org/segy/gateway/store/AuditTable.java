package org.segy.gateway.store;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.policy.RefusedException;

/** The rows of the audit log. Each node numbers its own from 1. */
public final class AuditTable {
  private static final String SELECT =
      "SELECT node, number, record, link FROM audit WHERE node = ?";

  private AuditTable() {}

  /**
   * One record, as stored.
   *
   * @param record one line of JSON
   * @param link in hex, the hash that chains this row to the one before
   */
  public record Row(String node, long number, String record, String link) {}

  public static void add(Transaction transaction, Row row) throws RefusedException {
    transaction.update(
        "INSERT INTO audit (node, number, record, link) VALUES (?, ?, ?, ?)",
        row.node(),
        row.number(),
        row.record(),
        HexFormat.of().parseHex(row.link()));
  }

  public static Optional<Row> last(Transaction transaction, String node) throws RefusedException {
    String sql = SELECT + " ORDER BY number DESC LIMIT 1";
    return transaction.query(sql, AuditTable::row, node).stream().findFirst();
  }

  /** Every node that has a record, in order. */
  public static List<String> nodes(Transaction transaction) throws RefusedException {
    List<String> nodes = new ArrayList<>();
    // One step of the index for each node, where DISTINCT would read every record.
    String next = "SELECT node FROM audit WHERE node > ? ORDER BY node LIMIT 1";
    String last = "";
    while (nodes.addAll(transaction.query(next, row -> row.getString(1), last))) {
      last = nodes.get(nodes.size() - 1);
    }
    return nodes;
  }

  /** Up to {@code limit} rows that follow the given number, in order. */
  public static List<Row> after(Transaction transaction, String node, long number, int limit)
      throws RefusedException {
    String sql = SELECT + " AND number > ? ORDER BY number LIMIT ?";
    return transaction.query(sql, AuditTable::row, node, number, limit);
  }

  /** Whether the chain has this link at this record. */
  public static boolean holds(Transaction transaction, String node, long number, String link)
      throws RefusedException {
    return transaction.query(SELECT + " AND number = ?", AuditTable::row, node, number).stream()
        .anyMatch(row -> row.link().equals(link));
  }

  /** Remembers that a ceremony of the key holder is in the log. Returns false if it was already. */
  public static boolean addCeremony(Transaction transaction, String node, String id)
      throws RefusedException {
    String sql = "INSERT INTO audit_ceremony (node, id) VALUES (?, ?) ON CONFLICT DO NOTHING";
    return transaction.update(sql, node, id) == 1;
  }

  private static Row row(ResultSet row) throws SQLException {
    return new Row(
        row.getString("node"),
        row.getLong("number"),
        row.getString("record"),
        HexFormat.of().formatHex(row.getBytes("link")));
  }
}
