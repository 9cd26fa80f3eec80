package org.segy.gateway.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.policy.RefusedException;

class SqliteFileTest {
  @TempDir Path dir;

  @Test
  void onlyItsOwnerCanReadIt() throws Exception {
    Store.open(dir.resolve("segy.db")).close();
    assertThat(Files.getPosixFilePermissions(dir.resolve("segy.db")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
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
  void aReservationSurvivesACrash() throws Exception {
    long first;
    try (Store store = Store.open(dir.resolve("segy.db"))) {
      first = new IndexTable(store).reserve("c", 10);
      // The files as a killed process would leave them.
      Files.copy(dir.resolve("segy.db"), dir.resolve("crashed.db"));
      Files.copy(dir.resolve("segy.db-wal"), dir.resolve("crashed.db-wal"));
    }
    try (Store store = Store.open(dir.resolve("crashed.db"))) {
      assertThat(new IndexTable(store).reserve("c", 1)).isEqualTo(first + 10);
    }
  }
}
