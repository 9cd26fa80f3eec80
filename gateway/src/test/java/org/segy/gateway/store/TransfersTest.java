package org.segy.gateway.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.policy.RefusedException;
import org.segy.testing.TestClock;

class TransfersTest {
  private static final Instant THEN = Instant.parse("2026-01-01T00:00:00Z");
  private static final int RECORDS = 450;

  @TempDir Path directory;
  private Path file;
  private StoreAddress.Server server;
  private long reserved;

  @BeforeEach
  void fill() throws Exception {
    file = directory.resolve("segy.db");
    server = Engine.newDatabase();
    try (Store store = Store.open(file)) {
      new AuditLog(store, "main", new TestClock(THEN), new SimpleMeterRegistry())
          .record(
              Collections.nCopies(RECORDS, AuditEvent.of("test").with("text", "é\0'")), t -> {});
      reserved = new IndexTable(store).reserve("group-streams", 10) + 10;
    }
  }

  private static List<AuditTable.Row> records(StoreAddress address) throws RefusedException {
    try (Store store = Store.open(address)) {
      return store.read(transaction -> AuditTable.after(transaction, "main", 0, RECORDS + 1));
    }
  }

  @Test
  void aMoveTakesEveryRowAndPutsTheFileOutOfUse() throws Exception {
    Transfers.Moved moved = Transfers.move(file, server, THEN);

    assertThat(file).doesNotExist();
    assertThat(records(server))
        .hasSize(RECORDS)
        .isEqualTo(records(new StoreAddress.File(moved.keptAs())));
    try (Store store = Store.open(server)) {
      assertThat(new IndexTable(store).reserve("group-streams", 1)).isEqualTo(reserved);
    }
  }

  @Test
  void aMoveThatIsRefusedChangesNeitherSide() throws Exception {
    try (Store running = Store.open(file)) {
      running.read(GroupTables::revision);
      assertThatThrownBy(() -> Transfers.move(file, server, THEN))
          .hasMessageContaining("stop the gateway first");
    }
    Path notes = Files.writeString(directory.resolve("notes"), "prose ".repeat(999));
    assertThatThrownBy(() -> Transfers.move(notes, server, THEN))
        .hasMessageContaining("not a database");

    // It fails at a late table, once the audit log has been copied.
    Engine.server().sql(server.database(), "ALTER TABLE media_counter ADD CHECK (reserved < 0)");
    assertThatThrownBy(() -> Transfers.move(file, server, THEN))
        .hasMessageContaining("check constraint");

    Engine.server().sql(server.database(), "INSERT INTO spk VALUES ('police', '')");
    assertThatThrownBy(() -> Transfers.move(file, server, THEN))
        .hasMessageContainingAll("is in use", "spk");

    assertThat(records(server)).isEmpty();
    assertThat(records(new StoreAddress.File(file))).hasSize(RECORDS);
  }

  @Test
  void aBackupOfADatabaseRestoresIntoAnotherWithItsCountersMovedOn() throws Exception {
    Transfers.move(file, server, THEN);
    Path backup = directory.resolve("backup");
    Backups.backUp(server, backup);
    assertThatThrownBy(() -> Backups.restore(backup, server, THEN))
        .hasMessageContaining("is in use");

    StoreAddress fresh = Engine.newDatabase();
    Backups.restore(backup, fresh, THEN.plusSeconds(100));

    assertThat(records(fresh)).isEqualTo(records(server));
    try (Store store = Store.open(fresh)) {
      assertThat(new IndexTable(store).reserve("group-streams", 1))
          .isEqualTo(reserved + (1 << 19) + 200);
      assertThat(store.<Boolean>read(t -> ReplayTable.restoredAfter(t, THEN))).isTrue();
    }
  }
}
