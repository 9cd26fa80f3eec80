package org.segy.gateway.store;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.locks.ReentrantLock;
import org.segy.gateway.policy.RefusedException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One connection to the file, which this process's threads use in turn. */
final class SqliteDatabase implements Database {
  private static final Logger log = LoggerFactory.getLogger(Store.class);

  private final Connection connection;
  private final ReentrantLock turn = new ReentrantLock(true);

  SqliteDatabase(Connection connection) {
    this.connection = connection;
  }

  @Override
  public <T> T transact(Access access, Store.Work<T> work) throws RefusedException {
    Database.awaitTurn(turn);
    try (Statement control = connection.createStatement()) {
      control.execute(access == Access.READ ? "BEGIN" : "BEGIN IMMEDIATE");
      try {
        T result = work.run(new Transaction(connection));
        control.execute("COMMIT");
        return result;
      } catch (RefusedException | SQLException | RuntimeException | Error e) {
        rollBack(control);
        throw e;
      }
    } catch (SQLException e) {
      throw Store.unavailable(e);
    } finally {
      turn.unlock();
    }
  }

  private static void rollBack(Statement control) {
    try {
      control.execute("ROLLBACK");
    } catch (SQLException e) {
      log.debug("nothing to roll back: after a full disk SQLite does so itself", e);
    }
  }

  @Override
  public boolean isReachable() {
    return true;
  }

  @Override
  public void close() {
    turn.lock();
    try {
      connection.close();
    } catch (SQLException e) {
      log.warn("the store did not close cleanly: {}", e.getMessage());
    } finally {
      turn.unlock();
    }
  }
}
