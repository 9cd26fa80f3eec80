package org.segy.lab.custody;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.custody.Appliance.ALICE;
import static org.segy.lab.custody.Appliance.BOB;
import static org.segy.lab.custody.Appliance.FIRE;
import static org.segy.lab.custody.Appliance.RANDOM;
import static org.segy.lab.custody.Appliance.assertFails;

import java.nio.file.Path;
import java.util.Base64;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.kms.certificate.CertificateXml;
import org.segy.lab.DevGateway;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.TransportedKey;

class RollOverTest {
  private static final String IMPORTED = "    pseudo-kms: {generation: 2%s}\n";

  @TempDir Path directory;
  private DevGateway gateway;

  @Test
  void bothGenerationsOpenAndTheOldSignsUntilAPeerHasTheNew() throws Exception {
    gateway = new DevGateway(directory).configure(Appliance.policy(directory, ""));
    KmsDomain old = gateway.kms();
    gateway.add("kms", "next: {generation: 2}");
    KmsDomain next = certificate();
    assertThat(next.encryptionKey()).isNotEqualTo(old.encryptionKey());
    assertThat(certificate("--generation=1")).isEqualTo(old);
    assertCrosses(next, old);

    gateway.configure(Appliance.policy(directory, IMPORTED.formatted(", from: 2999-01-01")));
    assertThat(gateway.run("kms", "generations").outIfDone())
        .contains("towards fire, generation 1 signs");
    gateway.configure(Appliance.policy(directory, IMPORTED.formatted("")));
    assertThat(gateway.run("kms", "generations").outIfDone())
        .contains("towards police, generation 1 signs", "towards fire, generation 2 signs");
    assertCrosses(old, next);

    gateway.configure(Appliance.policy(directory, "")).add("kms", "valid-to: 2020-01-01");
    assertCrosses(next, next);
    assertFails(Appliance.rewrap(gateway, message(old)), 1, "bad-encapsulation");

    gateway.edit(
        yaml -> yaml.replace("{generation: 2}", "{generation: 2, valid-from: 2020-02-01}"));
    assertFails(gateway.run("check"), 2, "no key could cross in between");
    gateway.edit(yaml -> yaml.replaceFirst("valid-to: .*\n.*next: .*", "generation: 2"));
    assertThat(certificate()).isEqualTo(next);
    assertFails(gateway.run("kms", "cert", "--generation=1"), 2, "not configured");
  }

  private void assertCrosses(KmsDomain encryptedTo, KmsDomain signedUnder) throws Exception {
    String crossed = Appliance.rewrap(gateway, message(encryptedTo)).outIfDone().strip();
    FIRE.receive(Base64.getDecoder().decode(crossed), ALICE, signedUnder, BOB).close();
  }

  private static byte[] message(KmsDomain kms) throws Exception {
    return Appliance.pckMessage(kms, TransportedKey.random(KeyType.PCK, RANDOM), BOB);
  }

  private KmsDomain certificate(String... options) throws Exception {
    String[] command =
        Stream.concat(Stream.of("kms", "cert"), Stream.of(options)).toArray(String[]::new);
    return CertificateXml.read(gateway.run(command).outIfDone().getBytes(UTF_8)).get(0).domain();
  }
}
