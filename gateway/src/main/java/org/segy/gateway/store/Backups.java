package org.segy.gateway.store;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.DurableFiles;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Copies the store while it is in use, and brings a copy back. A backup is a SQLite store. */
public final class Backups {
  private static final Logger log = LoggerFactory.getLogger(Backups.class);
  private static final String HEADS =
      "SELECT * FROM main.audit a WHERE (node, number) IN (SELECT node, max(number) FROM main.audit GROUP BY node)";

  private Backups() {}

  /**
   * What a restore did.
   *
   * @param knownUntil the time of the last audit record that survives
   * @param replaced where the earlier store has gone
   * @param auditCarriedOver whether the earlier store's later audit records were kept
   */
  public record Restored(Instant knownUntil, Optional<Path> replaced, boolean auditCarriedOver) {}

  /** Writes a consistent copy to a new file, without holding up the service. */
  public static void backUp(StoreAddress store, Path target) throws IOException, RefusedException {
    if (Files.exists(target, LinkOption.NOFOLLOW_LINKS)) {
      throw new FileAlreadyExistsException(target.toString());
    }
    Path draft = DurableFiles.draftFor(target);
    try {
      if (store instanceof StoreAddress.File file) {
        copy(file.path(), draft);
      } else {
        try (Store source = Store.open(store)) {
          Transfers.dump(source, draft);
        }
      }
      DurableFiles.commit(draft, target);
    } catch (SQLException e) {
      throw Store.unavailable(e);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /**
   * Puts a backup in place of a file, which is kept under another name, or in an empty database.
   */
  public static Restored restore(Path backup, StoreAddress store, Instant now)
      throws IOException, RefusedException {
    if (!Files.isRegularFile(backup)) {
      throw new NoSuchFileException(backup.toString());
    }
    Path draft =
        store instanceof StoreAddress.File file
            ? DurableFiles.draftFor(file.path())
            : Files.createTempFile("segy", ".db");
    try {
      prepare(backup, draft);
      return store instanceof StoreAddress.File file
          ? SqliteFile.inTurn(file.path(), () -> replace(draft, file.path(), now))
          : load(draft, (StoreAddress.Server) store, now);
    } catch (SQLException e) {
      throw Store.unavailable(e);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static void prepare(Path backup, Path draft) throws RefusedException {
    try {
      copy(backup, draft);
      try (Connection connection = SqliteFile.plain(draft, false)) {
        lastRecordTime(new Transaction(connection));
      }
      SqliteFile.migrate(draft);
    } catch (SQLException | RefusedException e) {
      throw new RefusedException(
          Refusal.MALFORMED, backup + " cannot be restored: " + e.getMessage());
    }
  }

  private static void copy(Path from, Path to) throws SQLException, RefusedException {
    SqliteFile.requireSound(from);
    try (Connection connection = SqliteFile.plain(from, true)) {
      new Transaction(connection).update("VACUUM INTO ?", to.toAbsolutePath().toString());
    }
  }

  private static Restored load(Path draft, StoreAddress.Server server, Instant now)
      throws SQLException, RefusedException {
    Instant knownUntil;
    try (Connection connection = SqliteFile.plain(draft, false)) {
      knownUntil = allowForLoss(new Transaction(connection), now);
    }
    try (Store target = Store.open(server)) {
      Transfers.load(draft, target, server);
    }
    return new Restored(knownUntil, Optional.empty(), false);
  }

  /** Steps past the nonces and messages that may have been used since the time that it returns. */
  private static Instant allowForLoss(Transaction restored, Instant now) throws RefusedException {
    Instant knownUntil = lastRecordTime(restored);
    if (now.isBefore(knownUntil)) {
      throw new RefusedException(
          Refusal.BAD_TIMESTAMP,
          "the clock is behind the last audit record, of " + knownUntil + "; set it first");
    }
    IndexTable.skipAhead(restored, Duration.between(knownUntil, now));
    ReplayTable.markRestore(restored, now);
    return knownUntil;
  }

  private static Restored replace(Path draft, Path store, Instant now)
      throws IOException, SQLException, RefusedException {
    boolean exists = Files.exists(store);
    boolean carriedOver;
    Instant knownUntil;
    try (Connection connection = SqliteFile.plain(draft, false)) {
      Transaction restored = new Transaction(connection);
      carriedOver = exists && isIdleAndReadable(store) && carryOver(restored, store);
      knownUntil = allowForLoss(restored, now);
    }
    Path aside = SqliteFile.aside(store, "replaced", now);
    if (exists) {
      Files.createLink(aside, store);
    }
    // SQLite would play a journal that was left behind into the restored file.
    for (String suffix : List.of("-wal", "-shm", "-journal")) {
      if (Files.exists(Path.of(store + suffix))) {
        Files.move(Path.of(store + suffix), Path.of(aside + suffix));
      }
    }
    DurableFiles.commit(draft, store);
    return new Restored(knownUntil, Optional.of(aside).filter(unused -> exists), carriedOver);
  }

  private static boolean isIdleAndReadable(Path store) throws RefusedException {
    try {
      SqliteFile.requireIdle(store);
      return true;
    } catch (SQLException e) {
      log.warn("nothing can be read from {}: {}", store, e.getMessage());
      return false;
    }
  }

  /** Takes from the earlier store what must never go back. Returns whether its audit log fitted. */
  private static boolean carryOver(Transaction restored, Path store) {
    try {
      restored.update("ATTACH ? AS earlier", store.toAbsolutePath().toString());
      restored.update(
          "INSERT INTO main.media_counter SELECT name, reserved FROM earlier.media_counter WHERE true"
              + " ON CONFLICT (name) DO UPDATE SET reserved = max(reserved, excluded.reserved)");
      restored.update("INSERT OR IGNORE INTO main.replay SELECT * FROM earlier.replay");
      String forks =
          HEADS
              + " AND NOT EXISTS (SELECT 1 FROM earlier.audit e"
              + " WHERE e.node = a.node AND e.number = a.number AND e.link = a.link)";
      if (!restored.query(forks, row -> true).isEmpty()) {
        return false;
      }
      for (String table : List.of("audit", "audit_seal", "audit_ceremony")) {
        restored.update("INSERT OR IGNORE INTO main." + table + " SELECT * FROM earlier." + table);
      }
      return true;
    } catch (RefusedException e) {
      log.warn("not all of {} can be read: {}", store, e.getMessage());
      return false;
    }
  }

  private static Instant lastRecordTime(Transaction store) throws RefusedException {
    String sql = "SELECT unixepoch(record ->> 'time') FROM (" + HEADS + ")";
    return store.query(sql, row -> Instant.ofEpochSecond(row.getLong(1))).stream()
        .max(Comparator.naturalOrder())
        .orElseThrow(() -> new RefusedException(Refusal.MALFORMED, "it has no audit log"));
  }
}
