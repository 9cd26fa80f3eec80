package org.segy.gateway.store;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The SQLite database. The service and commands may have it open at once. Every call blocks, so
 * none belongs on an event loop or a packet thread.
 */
public final class Store implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Store.class);
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final Connection connection;
  private final ReentrantLock turn = new ReentrantLock(true);
  private volatile boolean lastWriteFailed;

  private Store(Connection connection) {
    this.connection = connection;
  }

  /** Opens the file, creating and migrating it as needed. */
  public static Store open(Path file) throws RefusedException {
    return new Store(SqliteFile.connect(file, PATIENCE));
  }

  /** The same, for a command that has no use for an empty store. */
  public static Store openExisting(Path file) throws RefusedException {
    if (Files.notExists(file)) {
      throw new RefusedException(Refusal.STORE_UNAVAILABLE, "there is no store " + file);
    }
    return open(file);
  }

  /** Work that is done whole, or not at all. */
  @FunctionalInterface
  public interface Work<T> {
    T run(Transaction transaction) throws RefusedException;
  }

  /** {@link Work} with no result. */
  @FunctionalInterface
  public interface Change {
    void run(Transaction transaction) throws RefusedException;
  }

  /** Returns once the change is on disk. If the work throws, nothing has changed. */
  public void write(Change change) throws RefusedException {
    writeAndGet(
        transaction -> {
          change.run(transaction);
          return true;
        });
  }

  public <T> T writeAndGet(Work<T> work) throws RefusedException {
    try {
      T result = transact("BEGIN IMMEDIATE", work);
      lastWriteFailed = false;
      return result;
    } catch (RefusedException e) {
      lastWriteFailed = e.reason() == Refusal.STORE_UNAVAILABLE;
      throw e;
    }
  }

  public <T> T read(Work<T> work) throws RefusedException {
    return transact("BEGIN", work);
  }

  /** False from a failed write until the next one that succeeds. */
  public boolean isWritable() {
    return !lastWriteFailed;
  }

  private <T> T transact(String begin, Work<T> work) throws RefusedException {
    awaitTurn();
    try (Statement control = connection.createStatement()) {
      control.execute(begin);
      try {
        T result = work.run(new Transaction(connection));
        control.execute("COMMIT");
        return result;
      } catch (RefusedException | SQLException | RuntimeException | Error e) {
        rollBack(control);
        throw e;
      }
    } catch (SQLException e) {
      throw unavailable(e);
    } finally {
      turn.unlock();
    }
  }

  private void awaitTurn() throws RefusedException {
    try {
      if (turn.tryLock(PATIENCE.toMillis(), TimeUnit.MILLISECONDS)) {
        return;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    throw new RefusedException(Refusal.STORE_UNAVAILABLE, "the store does not answer");
  }

  private static void rollBack(Statement control) {
    try {
      control.execute("ROLLBACK");
    } catch (SQLException e) {
      log.debug("nothing to roll back: after a full disk SQLite does so itself", e);
    }
  }

  static RefusedException unavailable(SQLException e) {
    return new RefusedException(Refusal.STORE_UNAVAILABLE, "the store failed: " + e.getMessage());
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
