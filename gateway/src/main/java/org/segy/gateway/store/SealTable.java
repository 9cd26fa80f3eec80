package org.segy.gateway.store;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.holder.AuditSeal;

/** The seals on the audit log. Each node numbers its own from 1. */
public final class SealTable {
  private static final HexFormat HEX = HexFormat.of();
  private static final String SELECT =
      "SELECT serial, number, link, sealed_at, tag FROM audit_seal WHERE node = ?";

  private SealTable() {}

  public static void add(Transaction transaction, String node, AuditSeal seal)
      throws RefusedException {
    transaction.update(
        "INSERT INTO audit_seal (node, serial, number, link, sealed_at, tag) VALUES (?, ?, ?, ?, ?, ?)",
        node,
        seal.serial(),
        seal.number(),
        HEX.parseHex(seal.link()),
        seal.time(),
        HEX.parseHex(seal.tag()));
  }

  public static Optional<AuditSeal> last(Transaction transaction, String node)
      throws RefusedException {
    String sql = SELECT + " ORDER BY serial DESC LIMIT 1";
    return transaction.query(sql, SealTable::seal, node).stream().findFirst();
  }

  /** Up to {@code limit} seals that follow the given serial number, in order. */
  public static List<AuditSeal> after(Transaction transaction, String node, long serial, int limit)
      throws RefusedException {
    String sql = SELECT + " AND serial > ? ORDER BY serial LIMIT ?";
    return transaction.query(sql, SealTable::seal, node, serial, limit);
  }

  private static AuditSeal seal(ResultSet row) throws SQLException {
    return new AuditSeal(
        row.getLong("serial"),
        row.getLong("number"),
        HEX.formatHex(row.getBytes("link")),
        Instant.ofEpochMilli(row.getLong("sealed_at")),
        HEX.formatHex(row.getBytes("tag")));
  }
}
