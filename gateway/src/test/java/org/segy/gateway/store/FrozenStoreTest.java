package org.segy.gateway.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.InputStream;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.sip.DialogRemains;
import org.segy.kms.holder.AuditSeal;
import org.segy.mikeysakke.keys.KeyId;

/**
 * A released migration is never edited, and a later one loses nothing. Never change the fixture.
 */
class FrozenStoreTest {
  private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");
  private static final String OPS = "sip:ops@police.example";

  @TempDir Path directory;

  @Test
  void versionSevenOpensWhole() throws Exception {
    try (Store store = Store.open(thaw("store-version-7.sql"))) {
      checkVersionSeven(store);
    }
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void versionEightOpensWholeInEitherKindOfStore(Engine engine) throws Exception {
    Path file = thaw("store-version-7.sql", "store-version-8.sql");
    StoreAddress address = engine.newStore(directory);
    if (address instanceof StoreAddress.Server server) {
      Transfers.move(file, server, START);
    }
    try (Store store = Store.open(address)) {
      checkVersionSeven(store);
      store.write(FrozenStoreTest::checkPool);
    }
  }

  private Path thaw(String... dumps) throws Exception {
    Path file = directory.resolve("segy.db");
    for (String name : dumps) {
      try (InputStream dump = getClass().getResourceAsStream(name);
          Connection sql = DriverManager.getConnection("jdbc:sqlite:" + file);
          Statement statement = sql.createStatement()) {
        statement.executeUpdate(new String(dump.readAllBytes(), UTF_8));
      }
    }
    return file;
  }

  private static void checkVersionSeven(Store store) throws RefusedException {
    store.write(FrozenStoreTest::checkAuditAndCalls);
    store.write(FrozenStoreTest::checkGroups);
    store.write(FrozenStoreTest::checkData);
    assertThat(new IndexTable(store).reserve("srtcp-30000001", 1)).isEqualTo(131_072);
  }

  private static void checkPool(Transaction store) throws RefusedException {
    assertThat(WitnessTable.find(store).orElseThrow()).containsExactly(0x01, 0xee);
    assertThat(NodeTable.owner(store)).isEqualTo("r1");
    assertThat(MemberTables.joiners(store).get(OPS))
        .containsExactly("sip:bo@fire.example", "sip:cy@fire.example");
    assertThat(MemberTables.hasLeft(store, OPS, "sip:di@fire.example")).isTrue();
    var share = new SubscriptionTable.Share("r1", "fire");
    assertThat(SubscriptionTable.sharesOutside(store, Set.of("r2"))).containsExactly(share);
    assertThat(SubscriptionTable.sharesOutside(store, Set.of("r1"))).isEmpty();
    SubscriptionTable.Row row = SubscriptionTable.first(store, share, 9).get(0);
    assertThat(row.event()).isEqualTo("xcap-diff");
    assertThat(DialogRemains.decode(row.dialog()))
        .contains(
            new DialogRemains(
                "c1", "t1", "t2", "sip:l@h", "sip:r@h", "sip:t@h", ";f", List.of("<sip:p;lr>")));
  }

  private static void checkAuditAndCalls(Transaction store) throws RefusedException {
    assertThat(AuditTable.last(store, "main"))
        .contains(new AuditTable.Row("main", 1, "{\"version\":1}", "0a0b"));
    assertThat(SealTable.last(store, "main")).contains(new AuditSeal(1, 1, "0a0b", START, "0c0d"));
    assertThat(AuditTable.addCeremony(store, "main", "c1")).isFalse();
    assertThat(ReplayTable.add(store, new byte[] {1, 2}, START)).isFalse();
    assertThat(ReplayTable.restoredAfter(store, START.minusSeconds(1))).isTrue();
    assertThat(SpkTable.find(store, "police").orElseThrow()).containsExactly(0x01, 0xaa);
  }

  private static void checkGroups(Transaction store) throws RefusedException {
    StoredKey key =
        GroupKeyTable.find(store, StoredKey.Side.of("police"), new KeyId(7)).orElseThrow();
    assertThat(key.parameters().groups()).containsExactly(OPS);
    assertThat(key.sealed()).contains("01bb");
    assertThat(RegroupTable.all(store))
        .containsExactly(
            new RegroupTable.Row(
                "sip:ems@fire.example",
                "sip:tmp@police.example",
                "police",
                RegroupTable.Origin.GMOP,
                RegroupTable.State.SETTLED,
                "<a/>"));
    assertThat(GroupTables.document(store, OPS).orElseThrow()).asString(UTF_8).isEqualTo("<g/>");
    assertThat(
            GroupTables.roster(
                store, new StoredKey.Side("radio", Optional.of("fire")), "sip:ch1@radio.example"))
        .containsExactlyInAnyOrder("sip:a@fire.example", "sip:b*@fire.example");
    assertThat(GroupTables.revision(store)).isEqualTo(5);
  }

  private static void checkData(Transaction store) throws RefusedException {
    var pair = new DataKeyTable.Pair("police", "sip:al@police.example", "sip:bo@fire.example");
    assertThat(DataKeyTable.of(store, pair))
        .containsExactly(
            new DataKeyTable.Row(
                pair,
                new KeyId(0x10000001),
                DataKeyTable.Origin.FAR_USER,
                "f1",
                "m1",
                START,
                START.plusSeconds(1),
                "01cc"));
    assertThat(AwaitedTable.contains(store, "n1")).isTrue();
    assertThat(FileTable.byName(store, "file1", START))
        .contains(new FileTable.Row("file1", "fire", "s1", 42, START.plusSeconds(1), "01dd"));
  }
}
