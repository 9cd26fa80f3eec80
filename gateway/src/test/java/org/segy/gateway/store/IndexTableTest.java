package org.segy.gateway.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.media.IndexStore;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

class IndexTableTest {
  @TempDir Path dir;

  @Test
  void aReservationSurvivesACrashAndARestart() throws Exception {
    long first;
    try (Store store = Store.open(dir.resolve("segy.db"))) {
      first = new IndexTable(store).reserve("c", 10);
      assertThat(new IndexTable(store).reserve("c", 5)).isEqualTo(first + 10);
      // The files as a killed process would leave them.
      Files.copy(dir.resolve("segy.db"), dir.resolve("crashed.db"));
      Files.copy(dir.resolve("segy.db-wal"), dir.resolve("crashed.db-wal"));
    }
    for (String file : List.of("segy.db", "crashed.db")) {
      try (Store store = Store.open(dir.resolve(file))) {
        assertThat(new IndexTable(store).reserve("c", 1)).isEqualTo(first + 15);
      }
    }
  }

  @Test
  void newCountersStartAtRandomAndStoredOnesCarryOn() throws Exception {
    try (Store store = Store.open(dir.resolve("segy.db"))) {
      IndexTable table = new IndexTable(store);
      Set<Long> origins = new HashSet<>();
      for (String counter : List.of("a", "b", "c")) {
        origins.add(table.reserve(counter, 1));
      }
      assertThat(origins).hasSize(3).allMatch(at -> at >= 0 && at < IndexStore.ORIGIN_BOUND);

      String frozenRow = "INSERT INTO media_counter VALUES ('srtcp-30000001', 2000000000)";
      store.write(transaction -> transaction.update(frozenRow));
      assertThat(table.reserve("srtcp-30000001", 1 << 30)).isEqualTo(2_000_000_000L);
      assertThat(table.reserve("srtcp-30000001", 1)).isEqualTo(3_073_741_824L);
    }
  }

  @Test
  void aStoreThatIsAwayReservesNothing() throws Exception {
    Store store = Store.open(dir.resolve("segy.db"));
    store.close();

    assertThatExceptionOfType(RefusedException.class)
        .isThrownBy(() -> new IndexTable(store).reserve("c", 1))
        .extracting(RefusedException::reason)
        .isEqualTo(Refusal.STORE_UNAVAILABLE);
  }
}
