package org.segy.gateway.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.policy.RefusedException;

class StoreTest {
  private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");

  @TempDir Path dir;

  @Test
  void onlyItsOwnerCanReadIt() throws Exception {
    Store.open(dir.resolve("segy.db")).close();

    assertThat(Files.getPosixFilePermissions(dir.resolve("segy.db")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
  }

  @Test
  void aDigestIsRememberedAcrossARestartUntilItsTime() throws Exception {
    try (Store store = Store.open(dir.resolve("segy.db"))) {
      assertThat(addAfterPurge(store, NOW)).isTrue();
    }
    try (Store store = Store.open(dir.resolve("segy.db"))) {
      assertThat(addAfterPurge(store, NOW)).isFalse();
      assertThat(addAfterPurge(store, NOW.plusMillis(1))).isTrue();
    }
  }

  @Test
  void aFileThatIsNoDatabaseIsRefusedAndLeftAlone() throws Exception {
    Path file = Files.writeString(dir.resolve("notes.txt"), "not a database ".repeat(100));

    assertThatThrownBy(() -> Store.open(file))
        .isInstanceOf(RefusedException.class)
        .hasMessageContainingAll("notes.txt", "not a database");
    assertThat(file).hasContent("not a database ".repeat(100));
  }

  @Test
  void aMissingFolderIsNamed() {
    assertThatThrownBy(() -> Store.open(dir.resolve("absent/segy.db")))
        .hasMessageEndingWith("segy.db: its folder does not exist");
  }

  @Test
  void aStoreFromALaterReleaseIsRefused() throws Exception {
    try (Store store = Store.open(dir.resolve("segy.db"))) {
      store.write(
          transaction ->
              transaction.update(
                  "INSERT INTO flyway_schema_history (installed_rank, version, description, type,"
                      + " script, installed_by, execution_time, success)"
                      + " VALUES (9999, '9999', 'later', 'SQL', 'V9999__later.sql', '', 0, 1)"));
    }

    assertThatThrownBy(() -> Store.open(dir.resolve("segy.db")))
        .isInstanceOf(RefusedException.class)
        .hasMessageContaining("9999");
  }

  private static boolean addAfterPurge(Store store, Instant now) throws RefusedException {
    return store.writeAndGet(
        transaction -> {
          ReplayTable.purge(transaction, now);
          return ReplayTable.add(transaction, new byte[] {1, 2}, NOW);
        });
  }
}
