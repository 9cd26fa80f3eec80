package org.segy.gateway.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.testing.Postgres;
import org.segy.testing.Programs;

/** What only a server can do: refuse a password, go away, and keep a dead node's lock. */
class PostgresTest {
  @TempDir Path directory;

  @Test
  void aPasswordIsReadAsEditorsSaveItAndNeverShown() throws Exception {
    Postgres server = Engine.server();
    Path file = directory.resolve("password");
    StoreAddress address = Engine.address(server, server.newDatabase(), file);
    assertThatThrownBy(() -> Store.open(address)).hasMessageEndingWith("password does not exist");
    Files.writeString(file, "one\ntwo\n");
    assertThatThrownBy(() -> Store.open(address)).hasMessageEndingWith("on one line");
    Files.writeString(file, "hunter2");
    assertThatThrownBy(() -> Store.open(address))
        .hasMessageContainingAll(address.toString(), "password authentication failed")
        .hasMessageNotContaining("hunter2");

    Files.writeString(
        file, Files.readString(server.passwordFile()).strip() + "\r\n", StandardCharsets.UTF_16);
    try (Store store = Store.open(address)) {
      assertThat(store.read(GroupTables::revision)).isZero();
    }
  }

  @Test
  void overTlsTheServerMustHaveTheNameAndTheAuthority() throws Exception {
    Postgres server = Engine.server();
    String database = server.newDatabase();
    try (Store store = openByTls("127.0.0.1", database, server.certificateFile())) {
      String sql = "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()";
      assertThat(store.<List<Boolean>>read(t -> t.query(sql, row -> row.getBoolean(1))))
          .containsExactly(true);
    }
    assertThatThrownBy(() -> openByTls("localhost", database, server.certificateFile()))
        .hasMessageContaining("localhost could not be verified");

    Path other = directory.resolve("other.pem");
    Programs.run(
            "openssl",
            "req",
            "-x509",
            "-newkey",
            "ed25519",
            "-nodes",
            "-subj",
            "/CN=other",
            "-keyout",
            directory.resolve("other.key").toString(),
            "-out",
            other.toString())
        .outIfSucceeded();
    assertThatThrownBy(() -> openByTls("127.0.0.1", database, other))
        .hasMessageContaining("SSL error");
  }

  private static Store openByTls(String host, String database, Path authority) throws Exception {
    return Store.open(
        new StoreAddress.Server(
            List.of(host + ":" + Engine.server().port()),
            database,
            Map.of(
                "user",
                Postgres.USER,
                "sslmode",
                "verify-full",
                "sslrootcert",
                authority.toString()),
            Optional.of(Engine.server().passwordFile())));
  }

  @Test
  void itFindsThePrimaryAndFollowsItToAStandby() throws Exception {
    try (Postgres primary = Postgres.started();
        Postgres standby = primary.synchronousStandby()) {
      StoreAddress.Server one =
          Engine.address(primary, primary.newDatabase(), primary.passwordFile());
      List<String> both = List.of(standby.hostAndPort(), primary.hostAndPort());
      try (Store store =
          Store.open(
              new StoreAddress.Server(both, one.database(), one.options(), one.passwordFile()))) {
        long first = new IndexTable(store).reserve("c", 10);

        primary.crash();
        assertThatThrownBy(() -> store.read(GroupTables::revision))
            .hasMessageStartingWith("the store is away");
        standby.promote();

        awaitReturn(store);
        assertThat(new IndexTable(store).reserve("c", 1)).isEqualTo(first + 10);
      }
    }
  }

  private static void awaitReturn(Store store) {
    await()
        .atMost(Duration.ofSeconds(30))
        .ignoreExceptions()
        .until(() -> store.read(GroupTables::revision) == 0);
  }

  @Test
  void anOutageRefusesAndThenEndsByItselfWithNothingLost() throws Exception {
    StoreAddress.Server address = Engine.newDatabase();
    Engine.server()
        .sql("postgres", "ALTER DATABASE " + address.database() + " SET synchronous_commit = off");
    try (Store store = Store.open(address)) {
      assertThat(
              store.<List<String>>read(
                  t -> t.query("SHOW synchronous_commit", row -> row.getString(1))))
          .containsExactly("on");
      long first = new IndexTable(store).reserve("c", 10);

      Engine.server().crash();
      try {
        assertThatThrownBy(() -> store.read(GroupTables::revision))
            .hasMessageStartingWith("the store is away");
        assertThat(store.isWritable()).isFalse();
      } finally {
        Engine.server().start();
      }

      awaitReturn(store);
      assertThat(store.isWritable()).isTrue();
      assertThat(new IndexTable(store).reserve("c", 1)).isEqualTo(first + 10);
    }
  }

  @Test
  void aNodeThatFreezesInMidWriteLosesItsLockAndItsChange() throws Exception {
    StoreAddress address = Engine.newDatabase();
    try (Store frozen = Store.open(address);
        Store other = Store.open(address)) {
      Store.Change overtaken =
          transaction -> {
            SpkTable.put(transaction, "lost", new byte[1]);
            assertThat(other.heartbeat(NodeTable::all)).isEmpty();
            other.write(t -> SpkTable.put(t, "kept", new byte[1]));
          };
      assertThatThrownBy(() -> frozen.write(overtaken)).hasMessageContaining("idle-in-transaction");

      assertThat(other.<Optional<byte[]>>read(t -> SpkTable.find(t, "kept"))).isPresent();
      assertThat(other.<Optional<byte[]>>read(t -> SpkTable.find(t, "lost"))).isEmpty();
    }
  }
}
