package org.segy.gateway.store;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.pool.HikariPool;
import java.io.IOException;
import java.io.InputStream;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.flywaydb.core.api.FlywayException;
import org.postgresql.ds.PGSimpleDataSource;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Text;
import org.segy.mikeysakke.MikeySakkeException;

/** Migrates a PostgreSQL database, and makes the pool of connections to it. */
final class PostgresServer {
  /** One for the writer, one for the heartbeat, and the rest for readers. */
  private static final int CONNECTIONS = 8;

  private static final Duration CONNECTING = Duration.ofSeconds(2);
  private static final Duration CHECKING = Duration.ofSeconds(1);
  private static final Duration MIGRATING = Duration.ofMinutes(10);
  private static final int MAX_PASSWORD_OCTETS = 4096;

  // A node that loses power in mid-write keeps the write lock until the server ends its session.
  // That must come before the others tire of waiting. And a commit must be on disk, whatever the
  // server's default, or a nonce could be reserved twice.
  private static final String SESSION =
      "SET idle_in_transaction_session_timeout = '3s'; SET lock_timeout = '4s';"
          + " SELECT set_config('synchronous_commit', 'on', false)"
          + " WHERE current_setting('synchronous_commit') = 'off'";

  private PostgresServer() {}

  static HikariDataSource connect(StoreAddress.Server address) throws RefusedException {
    try {
      Schema.migrate(source(address, MIGRATING));
      HikariConfig pool = new HikariConfig();
      pool.setPoolName("segy-store");
      pool.setDataSource(source(address, Database.PATIENCE));
      pool.setMaximumPoolSize(CONNECTIONS);
      pool.setMinimumIdle(2);
      pool.setConnectionTimeout(CONNECTING.toMillis());
      pool.setValidationTimeout(CHECKING.toMillis());
      pool.setAutoCommit(false);
      pool.setTransactionIsolation("TRANSACTION_READ_COMMITTED");
      pool.setConnectionInitSql(SESSION);
      pool.setIsolateInternalQueries(true); // Commits those settings.
      return new HikariDataSource(pool);
    } catch (SQLException | FlywayException | HikariPool.PoolInitializationException e) {
      throw new RefusedException(
          Refusal.STORE_UNAVAILABLE, "cannot open the store " + address + ": " + explain(e));
    }
  }

  private static PGSimpleDataSource source(StoreAddress.Server address, Duration patience)
      throws SQLException, RefusedException {
    PGSimpleDataSource source = new PGSimpleDataSource();
    source.setUrl("jdbc:postgresql://" + String.join(",", address.hosts()) + "/");
    source.setDatabaseName(address.database());
    for (Map.Entry<String, String> option : address.options().entrySet()) {
      source.setProperty(option.getKey(), option.getValue());
    }
    if (address.passwordFile().isPresent()) {
      source.setPassword(password(address.passwordFile().get()));
    }
    source.setApplicationName("segy");
    source.setTargetServerType("primary");
    source.setHostRecheckSeconds(1);
    source.setConnectTimeout((int) CONNECTING.toSeconds());
    source.setSocketTimeout((int) patience.toSeconds());
    source.setTcpKeepAlive(true);
    source.setLogServerErrorDetail(false); // The detail quotes rows.
    return source;
  }

  private static String password(Path file) throws RefusedException {
    try (InputStream in = Files.newInputStream(file)) {
      List<String> lines = Text.decode(in.readNBytes(MAX_PASSWORD_OCTETS)).strip().lines().toList();
      if (lines.size() != 1) {
        throw unusable(file, "must hold the password on one line");
      }
      return lines.get(0);
    } catch (MikeySakkeException e) {
      throw unusable(file, "is not text");
    } catch (IOException e) {
      throw unusable(file, Files.notExists(file) ? "does not exist" : "cannot be read");
    }
  }

  private static RefusedException unusable(Path file, String fault) {
    return new RefusedException(
        Refusal.BAD_CONFIGURATION, "the store's password file " + file + " " + fault);
  }

  /** The driver's own words, which the pool and Flyway bury under theirs. */
  static String explain(Throwable failure) {
    Throwable telling = failure;
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      telling = cause instanceof SQLException ? cause : telling;
    }
    String words = String.valueOf(telling.getMessage()).replaceAll("\\s+", " ");
    return telling.getCause() instanceof UnknownHostException host
        ? "cannot find the host " + host.getMessage()
        : words;
  }
}
