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
import java.sql.Statement;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.flywaydb.core.api.FlywayException;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.DurableFiles;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteDataSource;
import org.sqlite.SQLiteErrorCode;

/** Creates, migrates and connects to the database file. */
final class SqliteFile {
  private static final DateTimeFormatter STAMP =
      DateTimeFormatter.ofPattern("yyyyMMdd'T'HHmmss.SSS'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

  private SqliteFile() {}

  /** Work on the file as a whole. */
  interface Job<T> {
    T run() throws IOException, SQLException, RefusedException;
  }

  static Connection connect(Path file) throws RefusedException {
    SQLiteConfig config = new SQLiteConfig();
    config.setJournalMode(SQLiteConfig.JournalMode.WAL);
    config.setSynchronous(SQLiteConfig.SynchronousMode.FULL); // A commit survives a power cut.
    config.setBusyTimeout((int) Database.PATIENCE.toMillis());
    SQLiteDataSource source = source(file, config);
    try {
      return inTurn(
          file,
          () -> {
            if (Files.notExists(file)) {
              DurableFiles.create(file, new byte[0]);
            }
            Schema.migrate(source);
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
      Schema.migrate(source(file, new SQLiteConfig()));
    } catch (FlywayException e) {
      throw new RefusedException(Refusal.STORE_UNAVAILABLE, explain(e));
    }
  }

  /** Only a store's sole user can take it out of WAL mode, which also leaves it as one file. */
  static void requireIdle(Path file) throws SQLException, RefusedException {
    try (Connection connection = plain(file, false);
        Statement statement = connection.createStatement()) {
      statement.execute("PRAGMA journal_mode = DELETE");
    } catch (SQLException e) {
      if (e.getErrorCode() == SQLiteErrorCode.SQLITE_BUSY.code) {
        throw new RefusedException(Refusal.BUSY, file + " is in use; stop the gateway first");
      }
      throw e;
    }
  }

  static void requireSound(Path file) throws SQLException, RefusedException {
    try (Connection connection = plain(file, true)) {
      String verdict =
          new Transaction(connection)
              .query("PRAGMA integrity_check(1)", row -> row.getString(1))
              .get(0);
      if (!verdict.equals("ok")) {
        throw new RefusedException(Refusal.STORE_UNAVAILABLE, file + " is damaged: " + verdict);
      }
    }
  }

  /** The name under which a store is kept once it is out of use. */
  static Path aside(Path file, String why, Instant now) {
    return file.resolveSibling(file.getFileName() + "." + why + "-" + STAMP.format(now));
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
