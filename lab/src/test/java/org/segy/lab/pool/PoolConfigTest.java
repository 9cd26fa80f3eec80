package org.segy.lab.pool;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigException;
import org.segy.gateway.store.StoreAddress;
import org.segy.lab.Agency;
import org.segy.lab.Segy;
import org.segy.lab.TlsIdentity;

/** The keys that make a node one of a pool. */
class PoolConfigTest {
  private static final String BASE =
      """
      kms: {uri: segy.example}
      hsm: {module: m.so, token: t, pin-file: pin}
      """;

  @TempDir Path directory;

  private Config read(String yaml) throws IOException {
    return Config.read(Files.writeString(directory.resolve("segy.yaml"), BASE + yaml));
  }

  private StoreAddress.Server server(String url) throws IOException {
    return (StoreAddress.Server) read("node: a\nstore: '" + url + "'\n").store();
  }

  @Test
  void aUrlIsReadInEachUsualForm() throws IOException {
    for (String scheme : List.of("postgresql", "postgres", "jdbc:postgresql", "PostgreSQL")) {
      assertThat(server(scheme + "://db.example/segy"))
          .isEqualTo(
              new StoreAddress.Server(
                  List.of("db.example:5432"),
                  "segy",
                  Map.of("user", "segy", "sslmode", "verify-full"),
                  Optional.empty()));
    }
    StoreAddress.Server full =
        server("postgresql://g%40w@127.0.0.1:6432,[::1]/a%20b+c?sslrootcert=ca.pem");
    assertThat(full.hosts()).containsExactly("127.0.0.1:6432", "[::1]:5432");
    assertThat(full.database()).isEqualTo("a b+c");
    assertThat(full.options())
        .isEqualTo(
            Map.of(
                "user",
                "g@w",
                "sslmode",
                "disable",
                "sslrootcert",
                directory.resolve("ca.pem").toString()));
    assertThat(server("postgresql://localhost,192.0.2.1/segy").options())
        .containsEntry("sslmode", "verify-full");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "postgresql://segy:hunter2@db/segy | never inline",
        "postgresql://segy:hunter2/@@db/segy | never inline",
        "postgresql://db/segy?password=hunter2 | never inline",
        "mysql://hunter2/segy | expected a file, or a URL",
        "postgresql://hunter2 | expected a file, or a URL",
        "postgresql://db:99999/hunter2 | expected a file, or a URL",
        "postgresql://db/hunter2%zz | expected a file, or a URL",
        "postgresql://db/segy?socketFactory=hunter2 | may set only user, sslmode",
        "postgresql://db/hunter2?sslmode=prefer | sslmode must be one of"
      })
  void aBadUrlIsRefusedWithoutBeingShown(String url, String cause) {
    assertThatThrownBy(() -> server(url))
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll("segy.yaml:4", cause)
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void aPoolNeedsANameAndAFileNeedsNoPassword() {
    assertThatThrownBy(() -> read("store: postgresql://db/segy\n"))
        .hasMessageContaining("set node");
    assertThatThrownBy(() -> read("store-password-file: p\n"))
        .hasMessageContaining("only a PostgreSQL store");
    assertThatThrownBy(
            () -> read("node: a\nstore: postgresql://db/segy\nstore-password: hunter2\n"))
        .hasMessageContaining("never inline")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void hostedFilesStayWhereTheyWereAfterAMove() throws IOException {
    assertThat(read("node: a\nstore: postgresql://db/segy\n").spool()).isEqualTo(read("").spool());
    assertThat(read("spool: files\n").spool()).isEqualTo(directory.resolve("files"));
  }

  @Test
  void aDispatcherNeedsTlsItsOwnCertificateAndKnownPeers() throws IOException {
    Files.writeString(directory.resolve("front.pem"), TlsIdentity.selfSigned("front").pem());
    String peers = "peers:\n" + new Agency("police").enrol(directory) + "    sip: sips:192.0.2.1\n";
    String listening = peers + "listen: {sip: 'sips:127.0.0.1'}\n";

    assertThat(
            read(listening + "dispatcher: {trust: front.pem, peers: police}")
                .boundary()
                .dispatcher())
        .hasValueSatisfying(front -> assertThat(front.peers()).containsExactly("police"));
    assertThat(Segy.run("check", "--config", directory.resolve("segy.yaml").toString()).outIfDone())
        .contains("dispatcher for police");
    assertThatThrownBy(() -> read("dispatcher: {trust: front.pem, peers: []}"))
        .hasMessageContaining("needs a TLS listener");
    assertThatThrownBy(() -> read(listening + "dispatcher: {trust: front.pem, peers: fire}"))
        .hasMessageContaining("one of the SIP peers [police]");
    assertThatThrownBy(() -> read(listening + "dispatcher: {trust: police-tls.pem, peers: police}"))
        .hasMessageContaining("cannot be told apart from police");
  }
}
