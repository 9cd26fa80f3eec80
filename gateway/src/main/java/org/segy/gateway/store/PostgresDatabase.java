package org.segy.gateway.store;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.ReentrantLock;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Pooled connections to the database that nodes share. Writers take turns under one advisory lock,
 * as they do in SQLite, so a transaction that is right in one is right in the other.
 */
final class PostgresDatabase implements Database {
  private static final Logger log = LoggerFactory.getLogger(Store.class);

  /** "segy" in ASCII. Every release must take the same locks. */
  private static final int LOCK_SPACE = 0x73656779;

  private final HikariDataSource connections;

  /** Writers queue here, and so leave the other connections to readers. */
  private final ReentrantLock writing = new ReentrantLock(true);

  /** During an outage one caller at a time tries the server. The rest are refused at once. */
  private final Semaphore scout = new Semaphore(1);

  private volatile Optional<String> outage = Optional.empty();

  PostgresDatabase(HikariDataSource connections) {
    this.connections = connections;
  }

  @Override
  public <T> T transact(Access access, Store.Work<T> work) throws RefusedException {
    awaitServer();
    if (access != Access.WRITE) {
      return run(begin(access), work);
    }
    Database.awaitTurn(writing);
    try {
      requireReachable(); // The writer before this one may have found it gone.
      return run(begin(access), work);
    } finally {
      writing.unlock();
    }
  }

  /** Each statement of a writer must see what was committed while it waited for the lock. */
  private static String begin(Access access) {
    return switch (access) {
      case READ -> "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY";
      case WRITE -> "SELECT pg_advisory_xact_lock(" + LOCK_SPACE + ", 1)";
      case HEARTBEAT -> "SELECT pg_advisory_xact_lock(" + LOCK_SPACE + ", 2)";
    };
  }

  private void awaitServer() throws RefusedException {
    if (!isReachable() && scout.tryAcquire()) {
      try {
        run("SELECT 1", transaction -> true);
        outage = Optional.empty();
        log.info("the store is back");
      } finally {
        scout.release();
      }
    }
    requireReachable();
  }

  private void requireReachable() throws RefusedException {
    Optional<String> cause = outage;
    if (cause.isPresent()) {
      throw away(cause.get());
    }
  }

  private <T> T run(String begin, Store.Work<T> work) throws RefusedException {
    try (Connection connection = connections.getConnection()) {
      try (Statement control = connection.createStatement()) {
        control.execute(begin);
        T result = work.run(new Transaction(connection));
        connection.commit();
        return result;
      } catch (SQLException e) {
        rollBack(connection, e);
        throw Store.unavailable(e);
      } catch (RefusedException e) {
        rollBack(connection, e);
        throw e;
      }
    } catch (SQLException e) {
      throw lost(e);
    }
  }

  /** This is how a statement that failed is told from a server that has gone. */
  private void rollBack(Connection connection, Exception cause) throws RefusedException {
    try {
      connection.rollback();
    } catch (SQLException e) {
      throw lost(cause);
    }
  }

  private synchronized RefusedException lost(Exception failure) {
    String cause = PostgresServer.explain(failure);
    boolean isNews = isReachable();
    outage = Optional.of(cause);
    if (isNews) {
      log.error("the store is away: {}", cause);
      // The idle ones are as dead, and each would cost a wait to find out.
      connections.getHikariPoolMXBean().softEvictConnections();
    }
    return away(cause);
  }

  private static RefusedException away(String cause) {
    return new RefusedException(Refusal.STORE_UNAVAILABLE, "the store is away: " + cause);
  }

  @Override
  public boolean isReachable() {
    return outage.isEmpty();
  }

  @Override
  public void close() {
    connections.close();
  }
}
