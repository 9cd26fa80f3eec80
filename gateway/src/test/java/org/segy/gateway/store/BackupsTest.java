package org.segy.gateway.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.policy.RefusedException;
import org.segy.testing.TestClock;

class BackupsTest {
  private static final Instant THEN = Instant.parse("2026-01-01T00:00:00Z");
  private static final Duration DAY = Duration.ofDays(1);
  private static final String SRTCP = "srtcp-40000001";

  @TempDir Path directory;
  private Path file;
  private StoreAddress address;
  private Path backup;
  private long srtcp;
  private long streams;

  @BeforeEach
  void backUp() throws Exception {
    file = directory.resolve("a store? #1.db");
    address = new StoreAddress.File(file);
    backup = directory.resolve("it's a backup");
    try (Store store = Store.open(file)) {
      record(store, THEN);
      srtcp = new IndexTable(store).reserve(SRTCP, 10);
      streams = new IndexTable(store).reserve("group-streams", 10);
      Backups.backUp(address, backup);
    }
  }

  @Test
  void countersSkipTheTimeOfWhichTheBackupKnowsNothing() throws Exception {
    Files.delete(file);
    assertThat(Backups.restore(backup, address, THEN.plus(DAY)).replaced()).isEmpty();

    try (Store store = Store.open(file)) {
      assertThat(new IndexTable(store).reserve(SRTCP, 1))
          .isEqualTo(srtcp + 10 + (1 << 24) + 100 * 86_400);
      assertThat(new IndexTable(store).reserve("group-streams", 1))
          .isEqualTo(streams + 10 + (1 << 19) + 2 * 86_400);
      assertThat(
              store.<Boolean>read(t -> ReplayTable.restoredAfter(t, THEN.plus(DAY).minusMillis(1))))
          .isTrue();
      assertThat(store.<Boolean>read(t -> ReplayTable.restoredAfter(t, THEN.plus(DAY)))).isFalse();
    }
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(backup)))
        .isEqualTo("rw-------");
  }

  @Test
  void theEarlierStoreIsKeptAndWhatMustNotGoBackIsCarriedOver() throws Exception {
    try (Store store = Store.open(file)) {
      record(store, THEN.plus(DAY));
      new IndexTable(store).reserve(SRTCP, 1 << 29);
      store.write(t -> ReplayTable.add(t, new byte[] {1}, THEN));
      store.write(t -> SpkTable.put(t, "police", new byte[] {2}));
      assertThatThrownBy(() -> Backups.restore(backup, address, THEN.plus(DAY)))
          .hasMessageContaining("is in use");
    }
    Backups.Restored restored = Backups.restore(backup, address, THEN.plus(DAY));

    assertThat(restored.auditCarriedOver()).isTrue();
    try (Store store = Store.open(file);
        Store earlier = Store.open(restored.replaced().orElseThrow())) {
      assertThat(new IndexTable(store).reserve(SRTCP, 1)).isGreaterThan(srtcp + (1 << 29));
      assertThat(store.<Boolean>writeAndGet(t -> ReplayTable.add(t, new byte[] {1}, THEN)))
          .isFalse();
      assertThat(store.<Integer>read(t -> AuditTable.after(t, "main", 0, 9).size())).isEqualTo(2);
      assertThat(store.<Boolean>read(t -> SpkTable.find(t, "police").isPresent())).isFalse();
      assertThat(earlier.<Boolean>read(t -> SpkTable.find(t, "police").isPresent())).isTrue();
    }
  }

  @Test
  void aDamagedOrUnrelatedStoreIsKeptTooButItsLogIsNotTaken() throws Exception {
    Files.writeString(file, "not a database ".repeat(100));
    Backups.Restored overDamage = Backups.restore(backup, address, THEN);
    assertThat(overDamage.replaced().orElseThrow()).content().startsWith("not a database");

    Files.delete(file);
    try (Store store = Store.open(file)) {
      record(store, THEN.plus(DAY));
      record(store, THEN.plus(DAY));
    }
    Backups.Restored overAnother = Backups.restore(backup, address, THEN.plus(DAY));
    assertThat(overAnother.auditCarriedOver()).isFalse();
    assertThat(overAnother.knownUntil()).isEqualTo(THEN);
  }

  @Test
  void whatIsNoBackupChangesNothing() throws Exception {
    byte[] whole = Files.readAllBytes(backup);
    for (byte[] content :
        List.of(
            new byte[0],
            "prose".repeat(999).getBytes(UTF_8),
            Arrays.copyOf(whole, whole.length / 2))) {
      Path bad = Files.write(directory.resolve("bad"), content);
      assertThatThrownBy(() -> Backups.restore(bad, address, THEN))
          .hasMessageContaining("cannot be restored");
    }
    assertThatThrownBy(() -> Backups.restore(backup, address, THEN.minus(DAY)))
        .hasMessageContaining("the clock is behind");

    assertThat(directory).isDirectoryNotContaining("glob:**{replaced,.new}*");
    try (Store store = Store.open(file)) {
      assertThat(new IndexTable(store).reserve(SRTCP, 1)).isEqualTo(srtcp + 10);
    }
  }

  private static void record(Store store, Instant time) throws RefusedException {
    new AuditLog(store, "main", new TestClock(time), new SimpleMeterRegistry())
        .record(AuditEvent.of("test"));
  }
}
