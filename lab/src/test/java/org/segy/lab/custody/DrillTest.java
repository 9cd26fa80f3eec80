package org.segy.lab.custody;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.custody.Appliance.ALICE;
import static org.segy.lab.custody.Appliance.BOB;
import static org.segy.lab.custody.Appliance.FIRE;
import static org.segy.lab.custody.Appliance.OPS;
import static org.segy.lab.custody.Appliance.RANDOM;
import static org.segy.lab.custody.Appliance.assertFails;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Base64;
import java.util.Comparator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.gateway.Core;
import org.segy.gateway.config.Config;
import org.segy.gateway.runtime.Resources;
import org.segy.hsm.SoftHsm;
import org.segy.hsm.TokenSettings;
import org.segy.hsm.testing.TestToken;
import org.segy.kms.certificate.CertificateXml;
import org.segy.lab.DevGateway;
import org.segy.lab.Segy;
import org.segy.lab.TlsIdentity;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.testing.Programs;

/** The ceremonies of docs/ceremonies.md, as an operator holds them. */
class DrillTest {
  @TempDir Path directory;
  @TempDir Path safe;

  @Test
  void theTokenAndTheStoreAreLostAndAnOldGmkOpensAgain() throws Exception {
    try (Appliance appliance = new Appliance(directory)) {
      DevGateway gateway = appliance.gateway;
      String[] ceremony = {"init", "--shares", "3/5", "--share-dir", safe.toString()};
      assertFails(appliance.asHolder(ceremony), 1, "key-exists");
      assertThat(safe).isEmptyDirectory();
      Files.delete(appliance.store());
      plugInEmptyToken(appliance, "first");
      appliance.asHolder(ceremony).outIfDone();
      appliance.startHolder();
      String certificate = gateway.run("kms", "cert").outIfDone();
      KmsDomain kms = CertificateXml.read(certificate.getBytes(UTF_8)).get(0).domain();

      TransportedKey gmk = TransportedKey.random(KeyType.GMK, RANDOM);
      Appliance.rewrap(gateway, Appliance.gmkMessage(kms, gmk)).outIfDone();
      gateway.run("store", "backup", safe.resolve("backup").toString()).outIfDone();
      byte[] crossedSince = pck(kms);
      Appliance.rewrap(gateway, crossedSince).outIfDone();

      appliance.close();
      try (Stream<Path> files = Files.walk(directory.resolve("first"))) {
        files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      }
      Files.delete(appliance.store());
      assertThat(appliance.asHolder("kms", "cert").exitCode()).isEqualTo(3);

      plugInEmptyToken(appliance, "second");
      gateway.run("store", "restore", safe.resolve("backup").toString()).outIfDone();
      refusesWhatIsNotTheRoot(appliance);
      assertThat(appliance.asHolder("restore", share(5), share(2), share(3)).outIfDone())
          .contains("the same certificate", "restored the root");
      assertFails(appliance.asHolder("restore", share(1), share(2), share(4)), 1, "key-exists");
      appliance.startHolder();

      assertThat(gateway.run("kms", "cert").outIfDone()).isEqualTo(certificate);
      try (Resources resources = new Resources()) {
        Core core =
            Core.open(
                Config.read(gateway.configFile()),
                Clock.systemUTC(),
                new SimpleMeterRegistry(),
                resources);
        core.groups().directory().refresh();
        assertThat(core.groups().directory().keys(OPS, "fire").current().sameAs(gmk)).isTrue();
        core.sealer().collectCeremonies();
        core.sealer().collectCeremonies();
      }
      assertFails(Appliance.rewrap(gateway, crossedSince), 1, "replayed");
      FIRE.receive(
              Base64.getDecoder().decode(Appliance.rewrap(gateway, pck(kms)).outIfDone().strip()),
              ALICE,
              kms,
              BOB)
          .close();
      theAuditLogTellsTheStory(gateway);
      assertThat(certificateOnceRestoredIntoNss(appliance)).isEqualTo(certificate);
    }
  }

  private void refusesWhatIsNotTheRoot(Appliance appliance) throws Exception {
    Path mistyped = safe.resolve("typed");
    Files.writeString(
        mistyped, Files.readString(Path.of(share(1))).replace("number:      1", "number: 7"));
    assertFails(appliance.asHolder("restore", share(1), share(2)), 1, "bad-shares: too few shares");
    assertFails(
        appliance.asHolder("restore", mistyped.toString(), share(2), share(3)),
        1,
        "typed: it has been mistyped");
    appliance.editHolder(yaml -> yaml.replace("2592000", "86400"));
    assertFails(
        appliance.asHolder("restore", share(1), share(2), share(3)),
        1,
        "as they were at the ceremony");
    appliance.editHolder(yaml -> yaml.replace("86400", "2592000"));
    appliance.asHolder("restore", "--dry-run", share(1), share(2), share(3)).outIfDone();
    assertFails(appliance.asHolder("kms", "cert"), 3, "holds no root");
  }

  private String certificateOnceRestoredIntoNss(Appliance appliance) throws Exception {
    try (TestToken nss = TestToken.nss()) {
      TokenSettings token = nss.settings();
      String hsm =
          "\nhsm: {module: %s, token: %s, pin-file: %s, init-string: \"%s\"}\nsocket:"
              .formatted(
                  token.module(), token.label(), token.pinFile(), token.initString().orElseThrow());
      appliance.editHolder(yaml -> yaml.replaceFirst("(?s)\nhsm:.*\nsocket:", hsm));
      assertThat(appliance.asHolder("restore", share(1), share(3), share(4)).outIfDone())
          .contains("NSS");
      return appliance.asHolder("kms", "cert").outIfDone();
    }
  }

  private static void theAuditLogTellsTheStory(DevGateway gateway) throws Exception {
    String log = gateway.run("audit", "list").outIfDone();
    assertThat(log)
        .contains("store-backup", "store-restore", "refused=bad-shares", "share-check")
        .containsOnlyOnce("shares=3/5");
    Segy.Outcome gap = gateway.run("audit", "verify");
    assertFails(gap, 1, "has been lost or replaced");
    gateway
        .run(
            "audit",
            "verify",
            "--known-gap",
            gap.err().replaceAll("(?s).*--known-gap (\\S+).*", "$1"))
        .outIfDone();
  }

  @Test
  void theTlsKeyIsChangedAndZeroiseDestroysOnlyWhenConfirmed() throws Exception {
    DevGateway gateway = new DevGateway(directory);
    assertFails(gateway.run("tls", "generate"), 1, "key-exists");
    gateway.run("tls", "generate", "--key", "new").outIfDone();
    Files.writeString(
        safe.resolve("request"), gateway.run("tls", "request", "--key", "new").outIfDone());
    TlsIdentity authority = TlsIdentity.selfSigned("ca.example");
    Files.writeString(safe.resolve("ca"), authority.pem() + authority.privateKeyPem());
    ProcessBuilder openSsl =
        new ProcessBuilder(
            "openssl x509 -req -in request -CA ca -copy_extensions copy".split(" ", -1));
    String issued = Programs.run(openSsl.directory(safe.toFile()), "").outIfSucceeded();
    String chain =
        Files.writeString(safe.resolve("chain"), authority.pem() + issued, UTF_16).toString();

    assertFails(
        gateway.run("tls", "import", chain), 1, "no certificate is for the key \"segy-tls\"");
    gateway.run("tls", "import", "--key", "new", chain).outIfDone();
    assertFails(gateway.run("tls", "remove"), 1, "is in use");
    gateway.add("tls", "key: new").run("tls", "remove", "--key", "segy-tls").outIfDone();
    assertThat(gateway.run("tls", "cert").outIfDone()).isEqualTo(issued + authority.pem());

    InputStream keyboard = System.in;
    try {
      System.setIn(new ByteArrayInputStream("yes\n".getBytes(UTF_8)));
      assertFails(gateway.run("zeroise"), 1, "nothing was destroyed");
      gateway.run("audit", "verify").outIfDone();
      System.setIn(new ByteArrayInputStream("segy.agency.example\r\n".getBytes(UTF_8)));
      assertThat(gateway.run("zeroise").outIfDone())
          .contains("destroyed the root", "destroyed the TLS key");
    } finally {
      System.setIn(keyboard);
    }
    assertFails(gateway.run("kms", "cert"), 3, "holds no root");
    assertFails(gateway.run("tls", "cert"), 3, "holds no TLS key");
    assertThat(gateway.run("audit", "list").outIfDone())
        .containsSubsequence(
            "init",
            "tls-generate",
            "tls-request",
            "tls-import",
            "tls-remove",
            "zeroise ",
            "root=destroyed");

    gateway.edit(yaml -> yaml.replace("store: segy.db", "store: absent/segy.db"));
    assertFails(
        gateway.run("zeroise", "--confirm", "segy.agency.example"), 0, "this is not audited");
    assertFails(gateway.run("init"), 3, "store-unavailable");
    assertFails(gateway.run("kms", "cert"), 3, "holds no root");
  }

  @ParameterizedTest
  @CsvSource({
    "1/3, 2 <= K",
    "4/3, 2 <= K",
    "3/17, N <= 16",
    "three, such as 3/5",
    "2/3, needs --share-dir"
  })
  void aBadQuorumIsBadUsage(String quorum, String advice) {
    assertFails(Segy.run("init", "--dev", directory.toString(), "--shares", quorum), 2, advice);
    assertThat(directory).isEmptyDirectory();
  }

  private void plugInEmptyToken(Appliance appliance, String name) throws Exception {
    SoftHsm.createToken(
        SoftHsm.findModule(), directory.resolve(name), "segy-root", directory.resolve("root.pin"));
    appliance.editHolder(yaml -> yaml.replaceFirst("\\./\\w+/softhsm2", "./" + name + "/softhsm2"));
  }

  private String share(int number) {
    return safe.resolve("share-" + number + ".txt").toString();
  }

  private static byte[] pck(KmsDomain kms) throws Exception {
    return Appliance.pckMessage(kms, TransportedKey.random(KeyType.PCK, RANDOM), BOB);
  }
}
