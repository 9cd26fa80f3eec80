package org.segy.gateway.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** Copies a whole store between a SQLite file and a PostgreSQL database. */
public final class Transfers {
  /** These have a row from the start. */
  private static final Set<String> SEEDED = Set.of(quoted("group_revision"), quoted("pool_owner"));

  /** No node is running on a copy. */
  private static final String LEFT_BEHIND = "pool_node";

  private Transfers() {}

  /** What a move did, and where the file has gone. */
  public record Moved(long rows, Path keptAs) {}

  /** Moves a store that is not in use into an empty database, all of it or none. */
  public static Moved move(Path file, StoreAddress.Server server, Instant now)
      throws IOException, RefusedException {
    if (!Files.isRegularFile(file)) {
      throw new NoSuchFileException(file.toString());
    }
    try (Store target = Store.open(server)) {
      return SqliteFile.inTurn(
          file,
          () -> {
            SqliteFile.requireIdle(file);
            SqliteFile.requireSound(file);
            SqliteFile.migrate(file);
            long rows = load(file, target, server);
            // Were it used again, it would hand out the same nonces as the database.
            return new Moved(rows, Files.move(file, SqliteFile.aside(file, "moved", now)));
          });
    } catch (SQLException e) {
      throw new RefusedException(Refusal.MALFORMED, file + " cannot be moved: " + e.getMessage());
    }
  }

  /** Copies a file that has this release's tables. Returns the number of rows. */
  static long load(Path file, Store target, StoreAddress.Server server)
      throws SQLException, RefusedException {
    try (Connection connection = SqliteFile.plain(file, true)) {
      Transaction source = new Transaction(connection);
      List<String> tables = tables(source);
      return target.writeAndGet(
          transaction -> {
            for (String table : tables) {
              if (!SEEDED.contains(table)
                  && !transaction
                      .query("SELECT 1 FROM " + table + " LIMIT 1", row -> 1)
                      .isEmpty()) {
                throw new RefusedException(
                    Refusal.STORE_NOT_EMPTY,
                    server
                        + " is in use: its table "
                        + table
                        + " has rows. Name an empty database");
              }
            }
            return copy(tables, source, transaction);
          });
    }
  }

  /** Copies a database, as it is at one moment, into an empty file. */
  static void dump(Store source, Path file) throws SQLException, RefusedException {
    SqliteFile.migrate(file);
    try (Connection connection = SqliteFile.plain(file, false)) {
      connection.setAutoCommit(false);
      Transaction target = new Transaction(connection);
      source.read(transaction -> copy(tables(target), transaction, target));
      connection.commit();
    }
  }

  /** Asked of the file, so that no later migration's table can be forgotten here. */
  private static List<String> tables(Transaction sqlite) throws RefusedException {
    return sqlite.query(
        "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT IN (?, ?)"
            + " AND name NOT LIKE 'sqlite%' ORDER BY name",
        row -> quoted(row.getString(1)), Schema.HISTORY_TABLE, LEFT_BEHIND);
  }

  private static String quoted(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  private static long copy(List<String> tables, Transaction source, Transaction target)
      throws RefusedException {
    long rows = 0;
    for (String table : tables) {
      target.update("DELETE FROM " + table);
      rows += source.copyTo(target, table);
    }
    return rows;
  }
}
