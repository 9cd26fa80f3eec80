package org.segy.lab;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.segy.hsm.SoftHsm;
import org.segy.lab.Segy.Outcome;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.testing.Programs;

class CommandLineTest {
  private static final Agency POLICE = new Agency("police");
  private static final Agency FIRE = new Agency("fire");
  private static final String BOB = FIRE.uri("bob");
  private static final TransportedKey GMK = TransportedKey.random(KeyType.GMK, new SecureRandom());

  private static DevGateway gateway;
  private static byte[] message;

  @TempDir Path files;

  @BeforeAll
  static void initialise(@TempDir Path parent) throws Exception {
    Path directory = parent.resolve("a folder");
    gateway = new DevGateway(directory);
    gateway.configure(
        "peers:\n"
            + POLICE.enrol(directory)
            + FIRE.enrol(directory)
            + """
            routes: [{from: police, to: fire, allow: group-key}]
            groups: {sip:ops@police.example: {home: police, members: "sip:*@fire.example"}}
            """);
    KeyParameters about =
        KeyParameters.of(KeyType.GMK).withGroups(List.of(POLICE.uri("ops"))).withGatewayBit();
    message = POLICE.send(POLICE.groupServer(), BOB, gateway.kms(), GMK, Optional.of(about));
  }

  @Test
  void theDemoHolds() {
    Outcome demo = Segy.run("demo");

    assertThat(demo.out()).contains("bad-signature", "Every check held.").doesNotContain("FAIL");
    assertThat(demo.exitCode()).isZero();
  }

  @Test
  void rewrapReadsStandardInputAndPrintsNothingButMessages() throws Exception {
    String pasted =
        "  a=key-mgmt:mikey " + Base64.getMimeEncoder().encodeToString(message) + "\r\n";
    String config = gateway.configFile().toString();

    Programs.Result result =
        Programs.run(
            Segy.process("rewrap", "--config", config, "--to", BOB, "--to", FIRE.uri("ann"), "-"),
            pasted);

    assertThat(result.err()).isEmpty();
    List<String> lines = result.outIfSucceeded().lines().toList();
    assertThat(lines).hasSize(2);
    assertOpens(lines.get(0), BOB);
    assertOpens(lines.get(1), FIRE.uri("ann"));
  }

  @Test
  void oneBadMessageInAFileDoesNotHoldBackTheNext() throws Exception {
    byte[] forged = message.clone();
    forged[forged.length - 100] ^= 1;
    HexFormat hex = HexFormat.of().withUpperCase();
    Path file =
        Files.writeString(
            files.resolve("two"), hex.formatHex(forged) + "\r\n" + hex.formatHex(message), UTF_16);

    Outcome outcome = gateway.run("rewrap", file.toString());

    assertThat(outcome.exitCode()).isEqualTo(1);
    assertThat(outcome.err()).startsWith("segy rewrap: message 1: bad-signature: ").hasLineCount(1);
    assertOpens(outcome.out().strip(), BOB);
  }

  @Test
  void inputThatIsNoMessageIsRefusedAndAMissingFileIsBadUsage() throws Exception {
    Path prose = Files.writeString(files.resolve("prose"), "Dear gateway, please re-encrypt this!");

    assertFails(gateway.run("rewrap", prose.toString()), 1, "malformed");
    assertFails(gateway.run("rewrap", files.resolve("absent").toString()), 2, "no such file");
    assertFails(gateway.run("rewrap", files.toString()), 2, "a folder");
  }

  @Test
  void checkShowsFingerprints() throws Exception {
    assertThat(gateway.run("check").outIfDone())
        .contains(
            POLICE.certificate().fingerprint(),
            "node main, store " + gateway.directory().resolve("segy.db"),
            "route police -> fire: group-key",
            "is valid");
  }

  @Test
  void aConfigurationBeforeTheCommandIsExplained() {
    for (Outcome outcome :
        List.of(Segy.run("--config", "a.yaml", "check"), Segy.run("kms", "-c=a.yaml", "cert"))) {
      assertThat(outcome.exitCode()).isEqualTo(2);
      assertThat(outcome.err()).contains("--config follows the command").hasLineCount(2);
    }
  }

  @Test
  void aMistypedNodeIsNotTakenForAnEmptyLog() throws Exception {
    Outcome outcome = gateway.run("audit", "export", "--node", "mian");

    assertThat(outcome.exitCode()).isEqualTo(2);
    assertThat(outcome.err()).contains("\"mian\" is not among the log's nodes [main]");
    assertThat(gateway.run("audit", "export", "--node", "main").outIfDone()).contains("init");
  }

  @Test
  void aSecondInitChangesNothing() throws Exception {
    String before = gateway.run("kms", "cert").outIfDone() + gateway.run("tls", "cert").outIfDone();

    assertThat(gateway.run("init").outIfDone())
        .contains("kept the existing root", "kept the existing TLS key");
    assertFails(Segy.run("init", "--dev", gateway.directory().toString()), 2, "exists already");

    assertThat(gateway.run("kms", "cert").outIfDone() + gateway.run("tls", "cert").outIfDone())
        .isEqualTo(before);
  }

  @Test
  void onlyInitMakesARoot() throws Exception {
    SoftHsm.createToken(
        SoftHsm.findModule(), files.resolve("tokens"), "empty", files.resolve("pin"));
    String config =
        Files.writeString(
                files.resolve("segy.yaml"),
                """
                kms: {uri: segy.example}
                hsm: {module: %s, token: empty, pin-file: pin, environment: {SOFTHSM2_CONF: ./tokens/softhsm2.conf}}
                """
                    .formatted(SoftHsm.findModule()))
            .toString();

    assertFails(Segy.run("serve", "--config", config), 3, "segy init");
    assertFails(Segy.run("kms", "cert", "--config", config), 3, "segy init");
    assertThat(Segy.run("init", "--config", config).outIfDone()).contains("created the root");
    assertThat(Segy.run("kms", "cert", "--config", config).outIfDone())
        .contains("Version=\"1.2.0\"", "IsSecurityGateway=\"true\"");
  }

  @Test
  void serveNamesWhatStopsItsStart() throws Exception {
    DevGateway other = new DevGateway(files);
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      other.edit(
          yaml -> yaml.replace("https: 127.0.0.1:0", "https: 127.0.0.1:" + taken.getLocalPort()));
      assertFails(other.run("serve"), 2, "cannot listen on 127.0.0.1:" + taken.getLocalPort());
    }
    other.edit(yaml -> yaml.replace("store: segy.db", "store: absent/segy.db"));
    assertFails(other.run("serve"), 3, "store-unavailable");
    other.configure("peer: {}\n");
    assertFails(other.run("serve"), 2, "unknown key");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "demo",
        "init",
        "check",
        "serve",
        "kms",
        "kms cert",
        "tls cert",
        "rewrap",
        "inspect"
      })
  void everyCommandHasHelp(String command) throws Exception {
    assertThat(Segy.run((command + " --help").split(" ", -1)).outIfDone())
        .startsWith("Usage: segy " + command);
  }

  @Test
  void badUsageExitsWithTwo() {
    for (Outcome outcome :
        List.of(Segy.run(), Segy.run("kms"), Segy.run("rewrap"), Segy.run("rewarp"))) {
      assertThat(outcome.exitCode()).isEqualTo(2);
      assertThat(outcome.out()).isEmpty();
      assertThat(outcome.err()).startsWith("segy");
    }
  }

  private static void assertOpens(String base64, String recipient) throws Exception {
    byte[] octets = Base64.getDecoder().decode(base64);
    assertThat(
            FIRE.receive(octets, POLICE.groupServer(), gateway.kms(), recipient).key().sameAs(GMK))
        .isTrue();
  }

  private static void assertFails(Outcome outcome, int exitCode, String cause) {
    assertThat(outcome.err()).contains(cause).hasLineCount(1);
    assertThat(outcome.exitCode()).isEqualTo(exitCode);
    assertThat(outcome.out()).isEmpty();
  }
}
