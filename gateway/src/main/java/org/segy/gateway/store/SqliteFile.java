package org.segy.gateway.store;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteDataSource;

/** Creates, migrates and connects to the database file. */
final class SqliteFile {
  private SqliteFile() {}

  static synchronized Connection connect(Path file, Duration patience) throws RefusedException {
    SQLiteConfig config = new SQLiteConfig();
    config.setJournalMode(SQLiteConfig.JournalMode.WAL);
    config.setSynchronous(SQLiteConfig.SynchronousMode.FULL); // A commit survives a power cut.
    config.setBusyTimeout((int) patience.toMillis());
    SQLiteDataSource source = new SQLiteDataSource(config);
    source.setUrl("jdbc:sqlite:" + file.toUri());

    // Flyway takes no lock on SQLite, so commands that start together take turns here.
    Path lock = file.resolveSibling(file.getFileName() + ".lock");
    try (FileChannel turn = FileChannel.open(lock, CREATE, WRITE)) {
      turn.lock();
      if (Files.notExists(file)) {
        Files.createFile(
            file,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
      }
      Flyway.configure()
          .dataSource(source)
          .locations("classpath:org/segy/gateway/store")
          .failOnMissingLocations(true)
          .ignoreMigrationPatterns(new String[0]) // Refuses a store from a later release.
          .load()
          .migrate();
      return source.getConnection();
    } catch (IOException | SQLException | FlywayException e) {
      throw new RefusedException(
          Refusal.STORE_UNAVAILABLE, "cannot open the store " + file + ": " + explain(e));
    }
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
