package org.segy.lab.custody;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.segy.lab.custody.Appliance.assertFails;
import static org.segy.lab.custody.Appliance.sql;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.gateway.Core;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditHead;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.audit.AuditSealer;
import org.segy.gateway.audit.AuditVerifier;
import org.segy.gateway.config.Config;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.store.Store;
import org.segy.hsm.TokenSettings;
import org.segy.hsm.testing.TestToken;
import org.segy.kms.holder.Notary;
import org.segy.lab.DevGateway;
import org.segy.lab.Segy;
import org.segy.testing.TestClock;

/** The audit commands, on the frozen log of version 1 and on damaged copies of it. */
class AuditTest {
  private static final String HEAD =
      "4:cb95043646ac2f825288abbb7fbc5e5f232a9c348fb5c389dcfaa25a11a160ea";
  private static final String CUT =
      "DELETE FROM audit WHERE number = 4; DELETE FROM audit_seal WHERE number = 4";

  private static final Resources resources = new Resources();
  private static TestToken token;
  private static Notary notary;

  @TempDir Path directory;
  private Path file;

  @BeforeAll
  static void openToken() throws Exception {
    byte[] root = new byte[32];
    IntStream.range(0, 32).forEach(i -> root[i] = (byte) i);
    token = resources.add(TestToken.softHsm().withRoot(root));
    notary = Core.openKms(Config.read(configIn(token.directory())), resources).notary();
  }

  @AfterAll
  static void closeToken() {
    resources.close();
  }

  @BeforeEach
  void loadFrozenLog() throws Exception {
    file = directory.resolve("segy.db");
    Store.open(file).close();
    try (InputStream in = AuditTest.class.getResourceAsStream("audit-version-1.sql")) {
      sql(file, new String(in.readAllBytes(), UTF_8));
    }
  }

  @Test
  void versionOneIsFrozen() throws Exception {
    assertThat(audit("verify", "--head", HEAD).outIfDone())
        .isEqualTo("4 records of main are sound; the head is " + HEAD + "\n");
    assertThat(audit("list", "--refused").outIfDone())
        .matches(" +3  2026-01-01T00:00:03Z +rewrap from=police refused=bad-signature\n");
    List<JsonObject> exported =
        audit("export", "--after", "1").outIfDone().lines().map(JsonObject::new).toList();
    assertThat(exported).hasSize(3);
    assertThat(exported.get(0).getString("recipient")).isEqualTo("sip:zo\u00eb@fire.example");
    assertThat("4:" + exported.get(2).getString("link")).isEqualTo(HEAD);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "UPDATE audit SET record = replace(record, 'fire', 'navy') | record 2 has been changed",
        "DELETE FROM audit WHERE number = 2 | record 2 is missing",
        "DELETE FROM audit WHERE number = 4 | cut before record 4",
        "INSERT INTO audit VALUES ('main', 0, '{}', x'00') | record 0 stands in its place",
        "UPDATE audit_seal SET sealed_at = 0 WHERE serial = 2 | seal 2 has been changed",
        "DELETE FROM audit_seal WHERE serial = 2 | seals 2 to 2 are missing",
        "DELETE FROM audit_seal WHERE serial > 1 | records 2 to 4 have no seal",
        "DELETE FROM audit; DELETE FROM audit_seal | there is no record"
      })
  void tamperingIsFoundAndNamed(String tampering, String finding) throws Exception {
    sql(file, tampering);
    assertThatThrownBy(() -> verify(new ArrayList<>())).hasMessageContaining(finding);
  }

  @Test
  void aChainThatIsRewrittenWithGoodLinksFailsItsSeal() throws Exception {
    sql(file, "DELETE FROM audit WHERE number > 1");
    append(3);
    assertFails(audit("verify"), 1, "bad-audit-log: records 2 to 3 are not those that were sealed");
  }

  @Test
  void aCutTailShowsAgainstAHeadFromTheLog() throws Exception {
    sql(file, CUT);
    assertThat(verify(new ArrayList<>()).number()).isEqualTo(3);
    assertFails(audit("verify", "--head", HEAD), 1, "it ends at record 3");

    append(1).finish();
    assertFails(audit("verify", "--head", HEAD), 1, "differs from the head that was given");
    assertFails(audit("verify", "--head", "4"), 2, "64 hex digits");
  }

  @Test
  void aLongLogIsReadInPagesAndALateSealIsPointedOut() throws Exception {
    AuditSealer sealer = append(1200);
    sealer.seal();
    List<String> notices = new ArrayList<>();

    assertThat(verify(notices).number()).isEqualTo(1204);
    assertThat(notices)
        .singleElement()
        .asString()
        .startsWith("records 5 to 1204 date from 2026-01-02T00:00:00Z, but");
    assertThat(audit("list").outIfDone()).hasLineCount(1204).contains("note=\"a b=\\u001B\\n\"");
  }

  @Test
  void aSeparateKeyHolderLetsNobodySealHistoryAgainUnseen() throws Exception {
    try (Appliance appliance = new Appliance(directory.resolve("split"))) {
      DevGateway gateway = appliance.gateway;
      appliance.startHolder();
      gateway.run("init").outIfDone();
      gateway.run("init").outIfDone();

      // A crash between the key holder and the store loses one seal, and that does no harm.
      sql(appliance.store(), "DELETE FROM audit_seal WHERE serial = 3");
      gateway.run("init").outIfDone();
      assertThat(gateway.run("audit", "verify").outIfDone()).startsWith("4 records");

      sql(
          appliance.store(),
          "DELETE FROM audit WHERE number > 2; DELETE FROM audit_seal WHERE number > 2");
      assertFails(gateway.run("audit", "verify"), 1, "the key holder's last seal is at 4");
      gateway.run("init").outIfDone();
      assertFails(gateway.run("audit", "verify"), 1, "seals 3 to 4 are missing");
      assertFails(
          gateway.run("audit", "verify", "--known-gap", "2"), 0, "note: seals 3 to 4 are missing");
      assertThat(gateway.run("audit", "list").outIfDone())
          .contains("audit-gap after=2 lost_head=4:");
    }
  }

  private AuditHead verify(List<String> notices) throws Exception {
    try (Store store = Store.open(file)) {
      var expected = new AuditVerifier.Expectations(List.of(), Set.of(), Duration.ZERO);
      return new AuditVerifier(store, "main", notary, expected, notices::add).verify();
    }
  }

  private AuditSealer append(int count) throws Exception {
    SimpleMeterRegistry meters = new SimpleMeterRegistry();
    Clock clock = new TestClock(Instant.parse("2026-01-02T00:00:00Z"));
    AuditLog log = new AuditLog(resources.add(Store.open(file)), "main", clock, meters);
    log.record(
        Collections.nCopies(count, AuditEvent.of("test").with("note", "a b=\u001b\n")),
        transaction -> {});
    return new AuditSealer(log, notary, meters);
  }

  private Segy.Outcome audit(String... arguments) throws IOException {
    List<String> command = new ArrayList<>(List.of("audit"));
    command.addAll(List.of(arguments));
    command.addAll(List.of("--config", configIn(directory).toString()));
    return Segy.run(command.toArray(String[]::new));
  }

  private static Path configIn(Path folder) throws IOException {
    TokenSettings hsm = token.settings();
    return Files.writeString(
        folder.resolve("segy.yaml"),
        "kms: {uri: segy.example}\nhsm: {module: %s, token: %s, pin-file: %s, environment: {SOFTHSM2_CONF: %s}}"
            .formatted(
                hsm.module(), hsm.label(), hsm.pinFile(), hsm.environment().get("SOFTHSM2_CONF")));
  }
}
