package org.segy.gateway.store;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/**
 * The database. The service, commands and other nodes may have it open at once. Every call blocks,
 * so none belongs on an event loop or a packet thread.
 */
public final class Store implements AutoCloseable {
  private final Database database;
  private volatile boolean lastWriteFailed;

  private Store(Database database) {
    this.database = database;
  }

  /** Opens it, creating and migrating its tables as needed. */
  public static Store open(StoreAddress address) throws RefusedException {
    return address instanceof StoreAddress.Server server
        ? new Store(new PostgresDatabase(PostgresServer.connect(server)))
        : open(((StoreAddress.File) address).path());
  }

  public static Store open(Path file) throws RefusedException {
    return new Store(new SqliteDatabase(SqliteFile.connect(file)));
  }

  /** For a command that has no use for a new file. */
  public static Store openExisting(StoreAddress address) throws RefusedException {
    if (address instanceof StoreAddress.File file && Files.notExists(file.path())) {
      throw new RefusedException(Refusal.STORE_UNAVAILABLE, "there is no store " + file);
    }
    return open(address);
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

  /**
   * Returns once the change is on disk. If the work throws, nothing has changed. If a server is
   * lost during the commit, this throws although the change may have been made.
   */
  public void write(Change change) throws RefusedException {
    writeAndGet(
        transaction -> {
          change.run(transaction);
          return true;
        });
  }

  public <T> T writeAndGet(Work<T> work) throws RefusedException {
    try {
      T result = database.transact(Database.Access.WRITE, work);
      lastWriteFailed = false;
      return result;
    } catch (RefusedException e) {
      lastWriteFailed = e.reason() == Refusal.STORE_UNAVAILABLE;
      throw e;
    }
  }

  public <T> T read(Work<T> work) throws RefusedException {
    return database.transact(Database.Access.READ, work);
  }

  /** For changes to {@link NodeTable} alone. A queue of writers must not make a node look dead. */
  public <T> T heartbeat(Work<T> work) throws RefusedException {
    return database.transact(Database.Access.HEARTBEAT, work);
  }

  /** False during an outage, and from a failed write until the next one that succeeds. */
  public boolean isWritable() {
    return !lastWriteFailed && database.isReachable();
  }

  static RefusedException unavailable(SQLException e) {
    return new RefusedException(Refusal.STORE_UNAVAILABLE, "the store failed: " + e.getMessage());
  }

  @Override
  public void close() {
    database.close();
  }
}
