package org.segy.lab.keys;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.gateway.store.AuditTable;
import org.segy.gateway.store.Store;
import org.segy.hsm.testing.TokenFaults;
import org.segy.lab.Agency;
import org.segy.lab.ApiClient;
import org.segy.lab.ApiClient.Answer;
import org.segy.lab.DevGateway;
import org.segy.lab.ServeProcess;
import org.segy.lab.TlsIdentity;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.testing.Programs;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** The HTTPS and monitoring interfaces of a real {@code segy serve}. */
class ServeTest {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final Agency POLICE = new Agency("police");
  private static final Agency FIRE = new Agency("fire");
  private static final TlsIdentity SHARED_CA = TlsIdentity.selfSigned("ca.example");
  private static final String ALICE = POLICE.uri("alice");
  private static final String BOB = FIRE.uri("bob");

  private static DevGateway gateway;
  private static TokenFaults faults;
  private static ServeProcess service;
  private static ApiClient police;

  private final TransportedKey pck = TransportedKey.random(KeyType.PCK, new SecureRandom());

  @BeforeAll
  static void start(@TempDir Path directory) throws Exception {
    gateway = new DevGateway(directory);
    faults = gateway.makeRootTokenFaulty();
    Files.writeString(directory.resolve("ca.pem"), SHARED_CA.pem());
    gateway.configure(
        "peers:\n"
            + POLICE.enrol(directory)
            + "    max-rate: 1000\n"
            + FIRE.enrol(directory)
            + """
              slow:
                security: none
                identities: "sip:*@slow.example"
                tls: {trust: ca.pem, names: mc.slow.example}
                max-rate: 1
            routes:
              - {from: police, to: fire, allow: [private-call, group-key]}
            groups:
              sip:ops@police.example: {home: police, members: ["sip:*@fire.example"]}
            """);
    service = gateway.serve();
    police = service.client(POLICE.tls());
  }

  @AfterAll
  static void stop() {
    service.close();
    assertThat(service.log()).doesNotContain("Exception");
  }

  @Test
  void aCrossingIsOnDiskByTheTimeItIsAnswered() throws Exception {
    double before = service.metric("segy_key_crossings_total", "type=\"PCK\"", "to=\"fire\"");

    Answer answer = police.rewrap(pckMessage());

    assertThat(audit()).anyMatch(record -> record.contains("\"key_id\":\"" + pck.id() + "\""));
    assertThat(answer.json().getMap())
        .containsEntry("key_type", "PCK")
        .containsEntry("key_id", pck.id().toString())
        .containsEntry("revoked", false);
    assertThat(FIRE.receive(answer.messages().get(0), ALICE, gateway.kms(), BOB).key().sameAs(pck))
        .isTrue();
    assertThat(service.metric("segy_key_crossings_total", "type=\"PCK\"", "to=\"fire\""))
        .isEqualTo(before + 1);
    assertThat(service.monitor("/metrics").body()).doesNotContain("sip:");
  }

  @Test
  void curlPostsABinaryMessageWithOptionsInTheQuery(@TempDir Path files) throws Exception {
    TransportedKey gmk = TransportedKey.random(KeyType.GMK, new SecureRandom());
    Optional<KeyParameters> noGroup = Optional.of(KeyParameters.of(KeyType.GMK).withGatewayBit());
    Path message =
        Files.write(
            files.resolve("gmk"),
            POLICE.send(POLICE.groupServer(), BOB, gateway.kms(), gmk, noGroup));
    Path identity =
        Files.writeString(
            files.resolve("client.pem"), POLICE.tls().pem() + POLICE.tls().privateKeyPem());
    String url =
        "https://127.0.0.1:%d/v1/rewrap?group=%s&to=%s&to=sip%%3Aann%%40fire.example"
            .formatted(service.port("HTTPS"), POLICE.uri("ops"), BOB);

    for (String version : List.of("1.2", "1.3")) {
      String body =
          Programs.run(
                  "curl",
                  "-sS",
                  "--noproxy",
                  "*",
                  "--tls-max",
                  version,
                  "--cacert",
                  gateway.tlsCertificate().toString(),
                  "--cert",
                  identity.toString(),
                  "--data-binary",
                  "@" + message,
                  url)
              .outIfSucceeded();

      byte[] second = new Answer(200, "", body).messages().get(1);
      assertThat(
              FIRE.receive(second, POLICE.groupServer(), gateway.kms(), FIRE.uri("ann"))
                  .key()
                  .sameAs(gmk))
          .isTrue();
    }
  }

  @Test
  void aClientActsOnlyForItsOwnPeer() throws Exception {
    Answer answer = service.client(FIRE.tls()).rewrap(pckMessage());

    assertThat(answer.contentType()).isEqualTo("application/problem+json");
    assertThat(answer.json().getMap())
        .containsEntry("status", 422)
        .containsEntry("reason", "untrusted-kms")
        .containsKeys("type", "title", "detail");
    assertThat(service.metric("segy_refusals_total", "peer=\"fire\"", "reason=\"untrusted-kms\""))
        .isEqualTo(1);
  }

  @Test
  void strangersGetNoFurtherThanTheHandshake() throws Exception {
    Instant now = Instant.now();
    for (TlsIdentity stranger :
        List.of(
            TlsIdentity.selfSigned("mc.police.example"),
            SHARED_CA.issue("mc.other.example", now.plusSeconds(3600)),
            SHARED_CA.issue("mc.slow.example", now.minusSeconds(1)))) {
      assertThatIOException().isThrownBy(() -> service.client(stranger).get("/v1/certificate"));
    }
    String url = "https://127.0.0.1:" + service.port("HTTPS") + "/v1/certificate";
    Programs.Result anonymous =
        Programs.run(
            "curl", "-sS", "--noproxy", "*", "--cacert", gateway.tlsCertificate().toString(), url);

    assertThat(anonymous.exitCode()).isNotZero();
    assertThat(anonymous.out()).isEmpty();
    await()
        .atMost(PATIENCE)
        .until(() -> audit().toString().contains("\"event\":\"tls\",\"refused\":\"unknown-peer\""));
  }

  @Test
  void onePeersFloodIsShedAndLeavesTheOthersAlone() throws Exception {
    ApiClient slow =
        service.client(SHARED_CA.issue("mc.slow.example", Instant.now().plusSeconds(3600)));
    List<Integer> statuses = new ArrayList<>();

    for (int i = 0; i < 20; i++) {
      statuses.add(slow.get("/v1/certificate").status());
    }

    assertThat(statuses).startsWith(200).contains(429);
    assertThat(police.get("/v1/certificate").body()).contains("IsSecurityGateway=\"true\"");
    await()
        .atMost(PATIENCE)
        .until(() -> audit().toString().contains("\"from\":\"slow\",\"refused\":\"rate-limited\""));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {                                   | not JSON
          []                                  | a JSON object
          {"message":"AR","message":"AR"}     | Duplicate
          {"message":7}                       | must hold text
          {"message":"AR","to":[]}            | is empty
          {"message":"AR","too":"x"}          | unknown option
          {"message":"AR","group":["a","b"]}  | takes one value
          """)
  void badJsonIsExplained(String body, String cause) throws Exception {
    Answer answer = police.post("/v1/rewrap", "application/json", body.getBytes(UTF_8));

    assertThat(answer.status()).isEqualTo(400);
    assertThat(answer.json().getString("detail")).contains(cause);
  }

  @Test
  void faultsOfHttpAreProblemDocumentsToo() throws Exception {
    List<Answer> answers =
        List.of(
            police.get("/v1/nothing"),
            police.get("/v1/rewrap"),
            police.post("/v1/rewrap", "text/plain", new byte[(16 << 20) + 1]));

    assertThat(answers).extracting(Answer::status).containsExactly(404, 405, 413);
    assertThat(answers).extracting(Answer::contentType).containsOnly("application/problem+json");
  }

  @Test
  void everyPathOfTheOpenApiFileIsServed() throws Exception {
    Map<?, ?> api =
        (Map<?, ?>)
            new Load(LoadSettings.builder().build())
                .loadFromString(police.get("/v1/openapi.yaml").body());
    Map<?, ?> paths = (Map<?, ?>) api.get("paths");

    assertThat(paths.keySet().stream().map(Object::toString))
        .contains("/v1/rewrap", "/v1/certificate");
    for (Object path : paths.keySet()) {
      if (path.toString().startsWith("/v1/") && !path.toString().contains("{")) {
        assertThat(police.get(path.toString()).status()).as("%s", path).isNotEqualTo(404);
      }
    }
  }

  @Test
  void theServiceRefusesWhileTheTokenIsAwayAndResumesByItself() throws Exception {
    byte[] message = pckMessage();

    faults.vanish();
    try {
      await().atMost(PATIENCE).until(() -> service.monitor("/health/ready").statusCode() == 503);
      assertThat(service.monitor("/health/ready").body()).contains("\"hsm\":\"down\"");
      assertThat(service.monitor("/health/live").statusCode()).isEqualTo(200);
      assertThat(service.metric("segy_check_up", "check=\"hsm\"")).isZero();
      Answer refused = police.rewrap(message);
      assertThat(refused.status()).isEqualTo(503);
      assertThat(refused.reason()).isEqualTo("hsm-unavailable");
      assertThat(refused.body()).doesNotContain(gateway.directory().toString());
    } finally {
      faults.heal();
      await().atMost(PATIENCE).until(() -> service.monitor("/health/ready").statusCode() == 200);
    }

    assertThat(service.client(POLICE.tls()).rewrap(message).status()).isEqualTo(200);
  }

  @Test
  void aPckUsedByTheCommandIsAReplayToTheService(@TempDir Path files) throws Exception {
    byte[] message = pckMessage();
    Path file =
        Files.writeString(files.resolve("pck"), Base64.getEncoder().encodeToString(message));
    gateway.run("rewrap", file.toString()).outIfDone();

    assertThat(police.rewrap(message).reason()).isEqualTo("replayed");
  }

  private byte[] pckMessage() throws Exception {
    return POLICE.send(ALICE, BOB, gateway.kms(), pck, Optional.empty());
  }

  private static List<String> audit() throws Exception {
    try (Store store = Store.open(gateway.directory().resolve("segy.db"))) {
      return store.read(transaction -> AuditTable.after(transaction, "main", 0, 10_000)).stream()
          .map(AuditTable.Row::record)
          .toList();
    }
  }
}
