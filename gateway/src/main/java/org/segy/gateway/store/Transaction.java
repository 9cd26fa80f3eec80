package org.segy.gateway.store;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** An open transaction. Other packages pass it to the tables, and so join changes into one. */
public final class Transaction {
  private static final int BATCH = 200;

  private final Connection connection;

  Transaction(Connection connection) {
    this.connection = connection;
  }

  @FunctionalInterface
  interface RowReader<T> {
    T read(ResultSet row) throws SQLException;
  }

  /** Returns the number of rows changed. */
  int update(String sql, @Nullable Object... values) throws RefusedException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      bind(statement, values);
      return statement.executeUpdate();
    } catch (SQLException e) {
      throw Store.unavailable(e);
    }
  }

  <T> List<T> query(String sql, RowReader<T> reader, @Nullable Object... values)
      throws RefusedException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      bind(statement, values);
      try (ResultSet rows = statement.executeQuery()) {
        List<T> found = new ArrayList<>();
        while (rows.next()) {
          found.add(reader.read(rows));
        }
        return found;
      }
    } catch (SQLException e) {
      throw Store.unavailable(e);
    }
  }

  /** Streams a table's rows into the same table of another store, and returns their number. */
  long copyTo(Transaction target, String table) throws RefusedException {
    try (Statement select = connection.createStatement()) {
      select.setFetchSize(BATCH);
      try (ResultSet rows = select.executeQuery("SELECT * FROM " + table)) {
        return target.insertAll(table, rows);
      }
    } catch (SQLException e) {
      throw Store.unavailable(e);
    }
  }

  /** The same migrations made both tables, so their columns are in the same order. */
  private long insertAll(String table, ResultSet rows) throws SQLException {
    int columns = rows.getMetaData().getColumnCount();
    String sql = "INSERT INTO " + table + " VALUES (?" + ", ?".repeat(columns - 1) + ")";
    try (PreparedStatement insert = connection.prepareStatement(sql)) {
      long count = 0;
      while (rows.next()) {
        for (int i = 1; i <= columns; i++) {
          insert.setObject(i, rows.getObject(i));
        }
        insert.addBatch();
        if (++count % BATCH == 0) {
          insert.executeBatch();
        }
      }
      insert.executeBatch();
      return count;
    }
  }

  private static void bind(PreparedStatement statement, @Nullable Object[] values)
      throws SQLException, RefusedException {
    for (int i = 0; i < values.length; i++) {
      // PostgreSQL would fail on it, and a peer's text must not pass for a fault of the store.
      if (values[i] instanceof String text && text.indexOf('\0') >= 0) {
        throw new RefusedException(Refusal.MALFORMED, "a name holds a NUL character");
      }
      statement.setObject(
          i + 1, values[i] instanceof Instant time ? time.toEpochMilli() : values[i]);
    }
  }
}
