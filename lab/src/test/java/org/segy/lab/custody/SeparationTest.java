package org.segy.lab.custody;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.segy.lab.custody.Appliance.ALICE;
import static org.segy.lab.custody.Appliance.BOB;
import static org.segy.lab.custody.Appliance.FIRE;
import static org.segy.lab.custody.Appliance.POLICE;
import static org.segy.lab.custody.Appliance.RANDOM;
import static org.segy.lab.custody.Appliance.assertFails;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.policy.Peer;
import org.segy.lab.ApiClient;
import org.segy.lab.DevGateway;
import org.segy.lab.Segy;
import org.segy.lab.ServeProcess;
import org.segy.lab.calls.Handset;
import org.segy.lab.calls.Site;
import org.segy.lab.calls.Station;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;

/** {@code segy serve} and {@code segy key-holder}, each in a process of its own. */
class SeparationTest {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private static Appliance appliance;
  private static DevGateway gateway;
  private static Process holder;
  private static ServeProcess serve;
  private static ApiClient police;
  private static Site control;
  private static Site radio;

  @BeforeAll
  static void start(@TempDir Path directory) throws Exception {
    appliance = new Appliance(directory);
    gateway = appliance.gateway;
    control = Site.mc(POLICE, new Station("127.0.0.2", "tcp"));
    radio = Site.plain("radio", Peer.Security.NONE, new Station("127.0.0.4", "udp"));
    gateway.configure(
        "peers:\n"
            + control.enrol(directory)
            + FIRE.enrol(directory)
            + radio.enrol(directory)
            + """
            routes:
              - {from: police, to: fire, allow: [private-call, group-key]}
              - {from: police, to: radio, allow: private-call}
            groups: {sip:ops@police.example: {home: police, members: "sip:*@fire.example"}}
            """);
    appliance.editHolder(
        yaml -> yaml.replace("identities: [", "identities: ['sip:*@radio.example', "));
    assertFails(gateway.run("kms", "cert"), 3, "start segy key-holder");
    startHolder();
    await().atMost(PATIENCE).until(() -> Files.exists(directory.resolve("holder.sock")));
    serve = gateway.serve();
    control.join(gateway, serve);
    radio.join(gateway, serve);
    police = serve.client(POLICE.tls());
  }

  private static void startHolder() throws IOException {
    holder =
        Segy.process("key-holder", "--config", appliance.holderFile.toString())
            .redirectErrorStream(true)
            .redirectOutput(gateway.directory().resolve("holder.log").toFile())
            .start();
  }

  @AfterAll
  static void stop() throws Exception {
    try {
      serve.close();
      String head =
          serve.log().replaceAll("(?s).*audit head of main is (\\d+:\\p{XDigit}{64}).*", "$1");
      assertThat(gateway.run("audit", "verify", "--head", head).outIfDone())
          .endsWith("the head is " + head + "\n");
      assertThat(gateway.run("audit", "list", "--last", "3").outIfDone()).contains("  stop");
    } finally {
      control.close();
      radio.close();
      holder.destroyForcibly().waitFor();
    }
  }

  @Test
  void keysCrossUnderTheSameCertificateFromTheServiceAndFromACommand() throws Exception {
    TransportedKey gmk = TransportedKey.random(KeyType.GMK, RANDOM);
    byte[] message = Appliance.gmkMessage(gateway.kms(), gmk);
    String[] members =
        IntStream.range(0, 70).mapToObj(i -> FIRE.uri("unit-" + i)).toArray(String[]::new);

    byte[] last = police.rewrap(message, members).messages().get(69);
    byte[] bobs =
        Base64.getDecoder().decode(Appliance.rewrap(gateway, message).outIfDone().strip());

    assertThat(
            FIRE.receive(last, POLICE.groupServer(), gateway.kms(), members[69]).key().sameAs(gmk))
        .isTrue();
    assertThat(FIRE.receive(bobs, POLICE.groupServer(), gateway.kms(), BOB).key().sameAs(gmk))
        .isTrue();
  }

  @Test
  void theKeyHoldersOwnListOutranksTheGatewaysPolicy() throws Exception {
    ApiClient.Answer answer = police.rewrap(pck(FIRE.uri("chief")));

    assertThat(answer.status()).isEqualTo(403);
    assertThat(answer.reason()).isEqualTo("not-served");
    assertThat(gateway.directory().resolve("holder.log"))
        .content()
        .contains("does not serve \"sip:chief@fire.example\"");
    assertThat(gateway.run("audit", "list").outIfDone())
        .contains("refused=not-served", "key-holder-configuration");
  }

  @Test
  void aCallOutlastsAKilledKeyHolderAndTheOutageIsAuditedAndEndsByItself() throws Exception {
    byte[] message = pck(BOB);
    try (Handset caller = control.handset(ALICE, radio.uri("unit")).dial();
        Handset callee = radio.ringing().answer(200)) {
      assertThat(caller.awaitOutcome().status()).isEqualTo(200);
      holder.destroyForcibly().waitFor();

      assertThat(caller.voice().reaches(callee.voice(), 10)).isTrue();
      assertThat(callee.voice().reaches(caller.voice(), 10)).isTrue();
      caller.hangUp();
      callee.awaitEnd("BYE");
    }
    assertThat(police.rewrap(message).reason()).isEqualTo("hsm-unavailable");
    assertThat(serve.monitor("/health/ready").body())
        .contains("\"hsm\":\"down\"", "\"tls\":\"up\"");
    assertThat(gateway.run("audit", "export", "--refused").outIfDone())
        .contains("\"refused\":\"hsm-unavailable\"");
    await().atMost(PATIENCE).until(() -> serve.metric("segy_audit_unsealed") > 0);

    startHolder();
    await().atMost(PATIENCE).until(() -> serve.monitor("/health/ready").statusCode() == 200);
    await().atMost(PATIENCE).until(() -> serve.metric("segy_audit_unsealed") == 0);
    FIRE.receive(police.rewrap(message).messages().get(0), ALICE, gateway.kms(), BOB).close();
  }

  @Test
  void theStoreIsBackedUpButNotRestoredUnderARunningService(@TempDir Path files) throws Exception {
    String backup = files.resolve("backup").toString();
    gateway.run("store", "backup", backup).outIfDone();

    assertFails(gateway.run("store", "backup", backup), 2, "exists already");
    assertFails(gateway.run("store", "restore", backup), 1, "stop the gateway first");
    assertThat(police.rewrap(pck(BOB)).status()).isEqualTo(200);
  }

  @Test
  void eachFileIsRefusedWhereTheOtherIsNeeded(@TempDir Path files) throws Exception {
    assertThat(appliance.asHolder("check").outIfDone()).contains("key holder on", "is valid");
    assertFails(appliance.asHolder("serve"), 2, "this is a key holder's file");
    assertFails(gateway.run("key-holder"), 2, "a file of its own");
    assertFails(gateway.run("restore", "share"), 2, "the root is the key holder's");
    assertFails(appliance.asHolder("key-holder"), 2, "another process is listening");

    String base = "kms: {uri: a.example%s}\nkey-holder: {socket: s}\n";
    for (String[] fault :
        new String[][] {
          {
            base.formatted(", key-period: 1d"),
            "kms.key-period: with \"key-holder\", this belongs in"
          },
          {base.formatted("") + "hsm: {}", "hsm: with \"key-holder\""},
          {base.formatted(""), "tls: \"hsm\" is missing"}
        }) {
      Path file = Files.writeString(files.resolve("segy.yaml"), fault[0]);
      assertFails(Segy.run("check", "--config", file.toString()), 2, fault[1]);
    }
  }

  private static byte[] pck(String to) throws Exception {
    return Appliance.pckMessage(gateway.kms(), TransportedKey.random(KeyType.PCK, RANDOM), to);
  }
}
