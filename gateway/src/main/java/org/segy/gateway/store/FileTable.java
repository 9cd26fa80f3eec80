package org.segy.gateway.store;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.policy.RefusedException;

/** The files that are hosted for peers. Their content is in the spool. */
public final class FileTable {
  private static final String SELECT =
      "SELECT name, peer, source, size, expiry, sealed FROM hosted_file WHERE expiry > ? AND ";

  /**
   * One file.
   *
   * @param peer the only one that may fetch it
   * @param source a digest of where it came from
   * @param sealed its key, in hex
   */
  public record Row(
      String name, String peer, String source, long size, Instant expiry, String sealed) {
    public Row withSealed(String hex) {
      return new Row(name, peer, source, size, expiry, hex);
    }
  }

  private FileTable() {}

  public static void add(Transaction transaction, Row row) throws RefusedException {
    transaction.update(
        "INSERT INTO hosted_file (name, peer, source, size, expiry, sealed) VALUES (?, ?, ?, ?, ?, ?)",
        row.name,
        row.peer,
        row.source,
        row.size,
        row.expiry,
        row.sealed);
  }

  public static Optional<Row> byName(Transaction transaction, String name, Instant liveAt)
      throws RefusedException {
    return transaction.query(SELECT + "name = ?", FileTable::read, liveAt, name).stream()
        .findFirst();
  }

  public static List<Row> bySource(Transaction transaction, String source, Instant liveAt)
      throws RefusedException {
    return transaction.query(SELECT + "source = ?", FileTable::read, liveAt, source);
  }

  public static long octetsHeldFor(Transaction transaction, String peer) throws RefusedException {
    // A block at the least, so that the quota bounds the number of files too.
    String sql =
        "SELECT COALESCE(SUM(CASE WHEN size < 4096 THEN 4096 ELSE size END), 0) FROM hosted_file WHERE peer = ?";
    return transaction.query(sql, row -> row.getLong(1), peer).get(0);
  }

  public static List<String> names(Transaction transaction) throws RefusedException {
    return transaction.query("SELECT name FROM hosted_file", row -> row.getString(1));
  }

  public static boolean anyExpired(Transaction transaction, Instant now) throws RefusedException {
    return !transaction
        .query("SELECT 1 FROM hosted_file WHERE expiry <= ? LIMIT 1", row -> true, now)
        .isEmpty();
  }

  public static void purge(Transaction transaction, Instant now) throws RefusedException {
    transaction.update("DELETE FROM hosted_file WHERE expiry <= ?", now);
  }

  private static Row read(ResultSet row) throws SQLException {
    return new Row(
        row.getString(1),
        row.getString(2),
        row.getString(3),
        row.getLong(4),
        Instant.ofEpochMilli(row.getLong(5)),
        row.getString(6));
  }
}
