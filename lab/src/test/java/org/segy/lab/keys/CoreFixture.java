package org.segy.lab.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.json.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.Core;
import org.segy.gateway.config.Config;
import org.segy.gateway.keys.Claims;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.rewrap.RewrapRequest;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.store.AuditTable;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.lab.Agency;
import org.segy.lab.DevGateway;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.mikeysakke.mikey.OpenedMessage;
import org.segy.mikeysakke.mikey.Quirks;
import org.segy.testing.TestClock;

/** The gateway's core in this process, on SoftHSM and a test clock, between two agencies. */
abstract class CoreFixture {
  static final SecureRandom RANDOM = new SecureRandom();
  static final Agency POLICE = new Agency("police");
  static final Agency FIRE = new Agency("fire", new KeyPeriod(604_800, 3_600), UidForm.RAW);
  static final String GMS = POLICE.groupServer();
  static final String OPS = POLICE.uri("ops");
  static final String ALICE = POLICE.uri("alice");
  static final String BOB = FIRE.uri("unit-bob");
  static final KeyParameters LIVE =
      KeyParameters.of(KeyType.GMK).withGroups(List.of(OPS)).withGatewayBit();

  static DevGateway gateway;
  private static final Resources token = new Resources();
  private static PseudoKms kms;

  final TestClock clock = new TestClock(Instant.parse("2026-12-20T12:00:00Z"));
  final SimpleMeterRegistry meters = new SimpleMeterRegistry();
  final TransportedKey gmk = TransportedKey.random(KeyType.GMK, RANDOM);
  final TransportedKey pck = TransportedKey.random(KeyType.PCK, RANDOM);
  private final Resources resources = new Resources();
  private Core core;

  // A test changes these before its first request.
  String police;
  String fire;
  String otherPeers = "  radio: {security: none, identities: [\"sip:*@radio.example\"]}\n";
  String routes =
      """
      - {from: police, to: fire, allow: [private-call, group-key]}
      - {from: police, to: radio, allow: [private-call, group-key]}
      """;
  String groups =
      """
        sip:ops@police.example: {home: police, members: ["sip:unit-*@fire.example"]}
      """;

  @BeforeAll
  static void openToken(@TempDir Path directory) throws Exception {
    gateway = new DevGateway(directory);
    kms = Core.openKms(Config.read(gateway.configFile()), token);
  }

  @AfterAll
  static void closeToken() {
    token.close();
  }

  @BeforeEach
  void enrol(@TempDir Path store) throws Exception {
    police = POLICE.enrol(gateway.directory());
    fire = FIRE.enrol(gateway.directory());
    gateway.edit(yaml -> yaml.replaceFirst("store: .*", "store: " + store.resolve("segy.db")));
  }

  @AfterEach
  void closeCore() {
    resources.close();
    core = null;
  }

  Core core() throws Exception {
    if (core == null) {
      gateway.configure(
          "peers:\n" + police + fire + otherPeers + "routes:\n" + routes + "groups:\n" + groups);
      core = Core.open(Config.read(gateway.configFile()), kms, clock, meters, resources);
    }
    return core;
  }

  void install(String file, KmsCertificate certificate) throws Exception {
    Files.write(
        gateway.directory().resolve(file),
        CertificateXml.write(certificate, CertificateXml.Role.EXTERNAL));
  }

  byte[] gmkMessage(KeyParameters parameters) throws Exception {
    return send(POLICE, GMS, BOB, gmk, parameters, Quirks.NONE);
  }

  byte[] pckMessage() throws Exception {
    return send(POLICE, ALICE, BOB, pck, null, Quirks.NONE);
  }

  byte[] send(
      Agency agency, String from, String to, TransportedKey key, KeyParameters about, Quirks quirks)
      throws Exception {
    Instant now = clock.instant();
    return agency
        .keys(from, now)
        .seal(key, Optional.ofNullable(about), to, gateway.kms(), now, quirks, RANDOM);
  }

  static RewrapRequest to(String... recipients) {
    return new RewrapRequest(claims(null, null), List.of(recipients), Optional.empty());
  }

  static Claims claims(String initiator, String responder) {
    return new Claims(
        Optional.empty(), Optional.ofNullable(initiator), Optional.ofNullable(responder));
  }

  static RewrapRequest request(Claims claims, String group) {
    return new RewrapRequest(claims, List.of(), Optional.ofNullable(group));
  }

  List<byte[]> rewrap(byte[] message, RewrapRequest request) throws Exception {
    return core().rewrapper().rewrap(message, request, done -> {}).messages();
  }

  /** Carries a message across, and opens it as Bob. */
  OpenedMessage asBob(byte[] message, String signer) throws Exception {
    return FIRE.receive(rewrap(message, to()).get(0), signer, gateway.kms(), BOB);
  }

  void assertRefused(Refusal reason, byte[] message) throws Exception {
    assertRefused(reason, message, to());
  }

  /** Also checks that the refusal was audited. */
  void assertRefused(Refusal reason, byte[] message, RewrapRequest request) throws Exception {
    int before = audit().size();

    RefusedException refusal =
        catchThrowableOfType(RefusedException.class, () -> rewrap(message, request));

    assertThat(refusal).as("refusal").isNotNull();
    assertThat(refusal.reason()).as(refusal.getMessage()).isEqualTo(reason);
    assertThat(audit().stream().skip(before).map(record -> record.getString("refused")))
        .containsExactly(reason.label());
  }

  List<JsonObject> audit() throws Exception {
    return core().store().read(store -> AuditTable.after(store, "main", 0, 10_000)).stream()
        .map(row -> new JsonObject(row.record()))
        .toList();
  }
}
