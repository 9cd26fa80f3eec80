package org.segy.gateway.store;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.DurableFiles;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteDataSource;

/** Creates, migrates and connects to the database file. */
final class SqliteFile {
  private SqliteFile() {}

  /** Work on the file as a whole. */
  interface Job<T> {
    T run() throws IOException, SQLException, RefusedException;
  }

  static Connection connect(Path file, Duration patience) throws RefusedException {
    SQLiteConfig config = new SQLiteConfig();
    config.setJournalMode(SQLiteConfig.JournalMode.WAL);
    config.setSynchronous(SQLiteConfig.SynchronousMode.FULL); // A commit survives a power cut.
    config.setBusyTimeout((int) patience.toMillis());
    SQLiteDataSource source = source(file, config);
    try {
      return inTurn(
          file,
          () -> {
            if (Files.notExists(file)) {
              DurableFiles.create(file, new byte[0]);
            }
            migrate(source);
            return source.getConnection();
          });
    } catch (IOException | SQLException | FlywayException e) {
      throw new RefusedException(
          Refusal.STORE_UNAVAILABLE, "cannot open the store " + file + ": " + explain(e));
    }
  }

  /** Flyway takes no lock on SQLite, so commands that start together take turns here. */
  static synchronized <T> T inTurn(Path file, Job<T> job)
      throws IOException, SQLException, RefusedException {
    Path lock = file.resolveSibling(file.getFileName() + ".lock");
    try (FileChannel turn = FileChannel.open(lock, CREATE, WRITE)) {
      turn.lock();
      return job.run();
    }
  }

  /** Connects to the file as it is, whatever its schema and its kind of journal. */
  static Connection plain(Path file, boolean readOnly) throws SQLException {
    SQLiteConfig config = new SQLiteConfig();
    config.setReadOnly(readOnly);
    return source(file, config).getConnection();
  }

  /** Brings a copy up to this release. */
  static void migrate(Path file) throws RefusedException {
    try {
      migrate(source(file, new SQLiteConfig()));
    } catch (FlywayException e) {
      throw new RefusedException(Refusal.STORE_UNAVAILABLE, explain(e));
    }
  }

  private static void migrate(SQLiteDataSource source) {
    Flyway.configure()
        .dataSource(source)
        .locations("classpath:org/segy/gateway/store")
        .failOnMissingLocations(true)
        .ignoreMigrationPatterns(new String[0]) // Refuses a store from a later release.
        .load()
        .migrate();
  }

  private static SQLiteDataSource source(Path file, SQLiteConfig config) {
    SQLiteDataSource source = new SQLiteDataSource(config);
    source.setUrl("jdbc:sqlite:" + file.toUri());
    return source;
  }

  private static String explain(Throwable failure) {
    if (failure.getCause() != null) {
      return explain(failure.getCause());
    } else if (failure instanceof NoSuchFileException) {
      return "its folder does not exist";
    } else if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    return String.valueOf(failure.getMessage()).replaceAll("\\s+", " ");
  }
}
