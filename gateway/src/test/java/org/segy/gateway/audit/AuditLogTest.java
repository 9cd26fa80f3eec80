package org.segy.gateway.audit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.AuditTable;
import org.segy.gateway.store.AuditTable.Row;
import org.segy.gateway.store.ReplayTable;
import org.segy.gateway.store.Store;
import org.segy.testing.Programs;
import org.segy.testing.TestClock;

class AuditLogTest {
  private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");
  private static final AuditEvent REWRAP = AuditEvent.of("rewrap").from("police");

  private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
  private Path file;
  private Store store;
  private AuditLog audit;

  @BeforeEach
  void open(@TempDir Path dir) throws Exception {
    file = dir.resolve("a store? #1.db");
    store = Store.open(file);
    audit = new AuditLog(store, "main", new TestClock(NOW), meters);
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void versionOneIsFrozen() throws Exception {
    audit.record(REWRAP.to("fire").with("recipient", "sip:zo\u00eb\"\n@fire.example"));

    Row row = rows().get(0);
    assertThat(row.record())
        .isEqualTo(
            "{\"version\":1,\"node\":\"main\",\"number\":1,\"time\":\"2026-01-01T00:00:00Z\","
                + "\"event\":\"rewrap\",\"from\":\"police\",\"to\":\"fire\","
                + "\"recipient\":\"sip:zo\\u00EB\\\"\\n@fire.example\"}");
    String digest =
        Programs.run(new ProcessBuilder("sha256sum"), "\0".repeat(32) + row.record()).out();
    assertThat(digest).startsWith(row.link());
  }

  @Test
  void aFactCannotReplaceTheRecordsOwnFields() throws Exception {
    audit.record(REWRAP.with("number", 7));

    assertThat(rows().get(0).record()).contains("\"number\":1,").doesNotContain("\"7\"");
  }

  @Test
  void aChangeAndItsRecordStandOrFallTogether() throws Exception {
    byte[] digest = {1};
    Store.Change failing =
        transaction -> {
          ReplayTable.add(transaction, digest, NOW);
          throw new RefusedException(Refusal.REPLAYED, "no");
        };

    assertThatThrownBy(() -> audit.record(List.of(REWRAP), failing)).hasMessage("no");

    assertThat(rows()).isEmpty();
    boolean added = store.writeAndGet(transaction -> ReplayTable.add(transaction, digest, NOW));
    assertThat(added).isTrue();
  }

  @Test
  void aFloodBecomesOneRecord() throws Exception {
    for (int i = 0; i < 500; i++) {
      audit.shed(REWRAP, Refusal.RATE_LIMITED);
    }
    audit.flush();
    audit.flush();

    assertThat(rows())
        .singleElement()
        .extracting(Row::record)
        .asString()
        .endsWith("\"from\":\"police\",\"refused\":\"rate-limited\",\"count\":\"500\"}");
    assertThat(meters.get("segy.refusals").tag("reason", "rate-limited").counter().count())
        .isEqualTo(500);
  }

  @Test
  void aFailedWriteIsRefusedAndCounted() {
    store.close();

    assertThatThrownBy(() -> audit.record(REWRAP))
        .isInstanceOfSatisfying(
            RefusedException.class,
            e -> assertThat(e.reason()).isEqualTo(Refusal.STORE_UNAVAILABLE));
    assertThat(meters.get("segy.audit.failures").counter().count()).isEqualTo(1);
    assertThat(store.isWritable()).isFalse();
  }

  @Test
  void anEmergencyProceedsWithAnAlarmAndIsRecordedWhenTheStoreIsBack() throws Exception {
    Store.Change useOnce =
        transaction -> {
          if (!ReplayTable.add(transaction, new byte[] {1}, NOW)) {
            throw new RefusedException(Refusal.REPLAYED, "again");
          }
        };
    List<AuditEvent> call = List.of(AuditEvent.of("call").from("police"));
    sql("CREATE TRIGGER full BEFORE INSERT ON audit BEGIN SELECT RAISE(FAIL, 'full'); END");

    audit.recordEmergency(call, useOnce);
    audit.recordEmergency(call, useOnce);
    audit.flush();
    assertThatThrownBy(() -> audit.record(REWRAP)).hasMessageContaining("full");
    assertThat(meters.get("segy.audit.deferred").counter().count()).isEqualTo(2);
    assertThat(store.isWritable()).isFalse();

    sql("DROP TRIGGER full");
    audit.flush();
    assertThat(store.isWritable()).isTrue();
    assertThat(meters.get("segy.audit.backlog").gauge().value()).isZero();
    assertThat(rows())
        .extracting(row -> row.record().replaceAll(".*\"event\":|\"", ""))
        .containsExactly(
            "store-recovered}",
            "call,from:police,occurred:2026-01-01T00:00:00Z}",
            "call,from:police,occurred:2026-01-01T00:00:00Z,would_have_refused:replayed}");
    assertThatThrownBy(() -> audit.recordEmergency(call, useOnce)).hasMessage("again");
  }

  private void sql(String text) throws SQLException {
    try (Connection other = DriverManager.getConnection("jdbc:sqlite:" + file.toUri());
        Statement statement = other.createStatement()) {
      statement.execute(text);
    }
  }

  private List<Row> rows() throws RefusedException {
    return store.read(transaction -> AuditTable.after(transaction, "main", 0, 100));
  }
}
