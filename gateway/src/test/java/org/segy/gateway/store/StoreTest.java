package org.segy.gateway.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.media.IndexStore;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.testing.TestClock;

/** What the rest of the gateway counts on, from either kind of store. */
@ParameterizedClass
@EnumSource(Engine.class)
class StoreTest {
  private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");

  private final Engine engine;
  private StoreAddress address;
  private Store store;

  StoreTest(Engine engine) {
    this.engine = engine;
  }

  @BeforeEach
  void open(@TempDir Path directory) throws Exception {
    address = engine.newStore(directory);
    store = Store.open(address);
  }

  @AfterEach
  void close() {
    store.close();
  }

  private void restart() throws RefusedException {
    store.close();
    store = Store.open(address);
  }

  @Test
  void aDigestIsRememberedAcrossARestartUntilItsTime() throws Exception {
    assertThat(addAfterPurge(NOW)).isTrue();
    restart();
    assertThat(addAfterPurge(NOW)).isFalse();
    assertThat(addAfterPurge(NOW.plusMillis(1))).isTrue();
  }

  private boolean addAfterPurge(Instant now) throws RefusedException {
    return store.writeAndGet(
        transaction -> {
          ReplayTable.purge(transaction, now);
          return ReplayTable.add(transaction, new byte[] {1, 2}, NOW);
        });
  }

  @Test
  void workThatThrowsChangesNothing() throws Exception {
    for (Exception failure :
        List.of(new RefusedException(Refusal.BUSY, "no"), new IllegalStateException())) {
      Store.Change half =
          transaction -> {
            SpkTable.put(transaction, "police", new byte[] {1});
            if (failure instanceof RefusedException refusal) {
              throw refusal;
            }
            throw (RuntimeException) failure;
          };
      assertThatThrownBy(() -> store.write(half)).isSameAs(failure);
      assertThat(store.<Optional<byte[]>>read(t -> SpkTable.find(t, "police"))).isEmpty();
      assertThat(store.isWritable()).isTrue();
    }
  }

  @Test
  void aNulIsTheSendersFaultAndNotTheStores() {
    assertThatExceptionOfType(RefusedException.class)
        .isThrownBy(() -> store.write(t -> AwaitedTable.add(t, "a\0b", NOW)))
        .extracting(RefusedException::reason)
        .isEqualTo(Refusal.MALFORMED);
    assertThat(store.isWritable()).isTrue();
  }

  /** Each round reads and then writes, so it is lost or repeated unless writers take turns. */
  @Test
  void writersInSeveralProcessesTakeTurns() throws Exception {
    int rounds = 25;
    ExecutorService threads = Executors.newFixedThreadPool(4);
    try (Store other = Store.open(address)) {
      List<Callable<Long>> work = new ArrayList<>();
      for (int i = 0; i < rounds; i++) {
        for (Store each : List.of(store, other)) {
          work.add(
              () -> {
                new AuditLog(each, "a", new TestClock(NOW), new SimpleMeterRegistry())
                    .record(AuditEvent.of("test"));
                return new IndexTable(each).reserve("c", 10);
              });
        }
      }
      TreeSet<Long> blocks = new TreeSet<>();
      for (Future<Long> block : threads.invokeAll(work)) {
        blocks.add(block.get());
      }
      assertThat(blocks).hasSize(2 * rounds);
      assertThat(blocks.last() - blocks.first()).isEqualTo((2L * rounds - 1) * 10);
      assertThat(store.read(t -> AuditTable.last(t, "a")).orElseThrow().number())
          .isEqualTo(2L * rounds);
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void aReaderSeesOneMoment() throws Exception {
    try (Store other = Store.open(address)) {
      List<Long> seen =
          store.read(
              transaction -> {
                long before = GroupTables.revision(transaction);
                other.write(GroupTables::advance);
                return List.of(before, GroupTables.revision(transaction));
              });
      assertThat(seen).containsExactly(0L, 0L);
      assertThat(store.read(GroupTables::revision)).isEqualTo(1);
    }
  }

  @Test
  void newCountersStartAtRandomAndStoredOnesCarryOn() throws Exception {
    Set<Long> origins = new HashSet<>();
    for (String counter : List.of("a", "b", "c")) {
      origins.add(new IndexTable(store).reserve(counter, 1));
    }
    assertThat(origins).hasSize(3).allMatch(at -> at >= 0 && at < IndexStore.ORIGIN_BOUND);

    String frozenRow = "INSERT INTO media_counter VALUES ('srtcp-30000001', 2000000000)";
    store.write(transaction -> transaction.update(frozenRow));
    assertThat(new IndexTable(store).reserve("srtcp-30000001", 1 << 30)).isEqualTo(2_000_000_000L);
    restart();
    assertThat(new IndexTable(store).reserve("srtcp-30000001", 1)).isEqualTo(3_073_741_824L);
  }

  @Test
  void aStoreThatIsAwayReservesNothing() {
    store.close();
    assertThatExceptionOfType(RefusedException.class)
        .isThrownBy(() -> new IndexTable(store).reserve("c", 1))
        .extracting(RefusedException::reason)
        .isEqualTo(Refusal.STORE_UNAVAILABLE);
  }

  @Test
  void onlyTheLatestLeaversAreKept() throws Exception {
    store.write(
        transaction -> {
          for (String member : List.of("al", "bo", "bo", "cy")) {
            MemberTables.addLeaver(transaction, "ops", member, 2);
          }
          assertThat(MemberTables.hasLeft(transaction, "ops", "al")).isFalse();
          assertThat(MemberTables.hasLeft(transaction, "ops", "bo")).isTrue();
          MemberTables.removeLeaver(transaction, "ops", "bo");
          assertThat(MemberTables.hasLeft(transaction, "ops", "bo")).isFalse();
          assertThat(MemberTables.hasLeft(transaction, "ops", "cy")).isTrue();
        });
  }

  @Test
  void aStoreFromALaterReleaseIsRefused() throws Exception {
    store.write(
        transaction ->
            transaction.update(
                "INSERT INTO flyway_schema_history (installed_rank, version, description, type,"
                    + " script, installed_by, execution_time, success)"
                    + " VALUES (9999, '9999', 'later', 'SQL', 'V9999__later.sql', '', 0, true)"));
    assertThatThrownBy(() -> Store.open(address))
        .isInstanceOf(RefusedException.class)
        .hasMessageContaining("9999");
  }
}
