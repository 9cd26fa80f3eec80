package org.segy.lab.keys;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.bouncycastle.asn1.nist.NISTNamedCurves;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.generators.KDFCounterBytesGenerator;
import org.bouncycastle.crypto.macs.HMac;
import org.bouncycastle.crypto.params.KDFCounterParameters;
import org.bouncycastle.util.BigIntegers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.Core;
import org.segy.gateway.config.Config;
import org.segy.gateway.runtime.Resources;
import org.segy.hsm.testing.TestToken;
import org.segy.lab.Agency;
import org.segy.lab.DevGateway;
import org.segy.lab.ServeProcess;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiMasterKey;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.mikeysakke.sakke.SakkeMasterKey;

/**
 * Runs the service on a root that the test knows, works out every secret that the service used, and
 * looks for each in every file. RootTest shows that a root cannot be read from its token.
 */
class SecretsAtRestTest {
  private static final BigInteger SAKKE_ORDER =
      new BigInteger(
          "265eaec7c2958ff69971846636b4195e905b0338672d20986fa6b8d62cf8068bbd02aac9f8bf03c6c8a1cc354c"
              + "69672c39e46ce7fdf222864d5b49fd2999a9b4389b1921cc9ad335144ab173595a07386dabfd2a0c614aa0"
              + "a9f3cf14870f026aa7e535abd5a5c7c7ff38fa08e2615f6c203177c42b1eb3a1d99b601ebfaa17fb",
          16);

  private final Agency police = new Agency("police");
  private final Agency fire = new Agency("fire");
  private final byte[] root = new byte[32];
  private final Map<String, byte[]> secrets = new LinkedHashMap<>();

  @Test
  void noFileHoldsOne(@TempDir Path directory) throws Exception {
    new Random(3).nextBytes(root);
    try (TestToken token = TestToken.softHsm().withRoot(root)) {
      DevGateway gateway = gatewayOn(token, directory);
      KmsDomain kms;
      try (Resources resources = new Resources()) {
        kms = Core.openKms(Config.read(gateway.configFile()), resources).certificate().domain();
      }
      try (ServeProcess service = gateway.serve()) {
        carry(KeyType.GMK, service, kms);
        carry(KeyType.PCK, service, kms);
        service.kill(); // Leaves the write-ahead log behind, to be searched too.
      }
      workOutSecrets(kms);

      assertThat(directory.resolve("segy.db-wal")).isNotEmptyFile();
      assertThat(leaksIn(directory)).isEmpty();
      assertThat(leaksIn(token.directory())).isEmpty();

      String planted =
          Base64.getEncoder()
              .encodeToString(
                  ByteBuffer.allocate(17).put((byte) 1).put(secrets.get("GMK")).array());
      Files.writeString(directory.resolve("control"), planted);
      assertThat(leaksIn(directory)).containsExactly("GMK in control");
    }
  }

  private DevGateway gatewayOn(TestToken token, Path directory) throws Exception {
    String hsm =
        "hsm: {module: %s, token: %s, pin-file: %s, environment: {SOFTHSM2_CONF: %s}}\n"
            .formatted(
                token.settings().module(),
                token.settings().label(),
                token.settings().pinFile(),
                token.settings().environment().get("SOFTHSM2_CONF"));
    return new DevGateway(directory)
        .edit(yaml -> yaml.replaceFirst("(?m)^hsm:\n(  .*\n)+", hsm))
        .configure(
            "peers:\n"
                + police.enrol(directory)
                + fire.enrol(directory)
                + """
                routes: [{from: police, to: fire, allow: [private-call, group-key]}]
                groups: {sip:ops@police.example: {home: police, members: "sip:*@fire.example"}}
                """);
  }

  private void carry(KeyType type, ServeProcess service, KmsDomain kms) throws Exception {
    TransportedKey key = TransportedKey.random(type, new SecureRandom());
    Optional<KeyParameters> about =
        Optional.of(KeyParameters.of(KeyType.GMK).withGroups(List.of(police.uri("ops"))))
            .filter(unused -> type == KeyType.GMK);
    byte[] message = police.send(police.groupServer(), fire.uri("bob"), kms, key, about);
    assertThat(service.client(police.tls()).rewrap(message).messages()).hasSize(1);
    secrets.put(type.name(), key.key().expose(byte[]::clone));
  }

  private void workOutSecrets(KmsDomain kms) {
    byte[] zSeed = derive(160, "sakke-master", kms);
    byte[] ksakSeed = derive(64, "eccsi-master", kms);
    byte[] z = reduce(zSeed, SAKKE_ORDER, 2, 128);
    byte[] ksak = reduce(ksakSeed, NISTNamedCurves.getByName("P-256").getN(), 1, 32);
    SakkeMasterKey sakke = SakkeMasterKey.decode(Secret.copyOf(z));
    EccsiMasterKey eccsi = EccsiMasterKey.decode(Secret.copyOf(ksak));
    assertThat(sakke.publicKey()).isEqualTo(kms.encryptionKey());
    assertThat(eccsi.publicKey()).isEqualTo(kms.authenticationKey());

    byte[] bob = kms.userAt(fire.uri("bob"), Instant.now()).uid().octets();
    byte[] gms = kms.userAt(police.groupServer(), Instant.now()).uid().octets();
    Secret v = Secret.copyOf(derive(64, "eccsi-identity", kms, gms));
    secrets.putAll(
        Map.of("root", root, "z", z, "KSAK", ksak, "z's seed", zSeed, "KSAK's seed", ksakSeed));
    secrets.put("RSK", sakke.issue(bob, kms.encryptionKey()).encoded().expose(byte[]::clone));
    secrets.put("SSK", eccsi.issue(gms, v, kms.authenticationKey()).ssk().expose(byte[]::clone));
  }

  /** The derivation of docs/key-custody.md, by Bouncy Castle. */
  private byte[] derive(int octets, String purpose, KmsDomain kms, byte[]... more) {
    ByteArrayOutputStream input = new ByteArrayOutputStream();
    input.writeBytes("segy/1\0".getBytes(UTF_8));
    List<byte[]> fields =
        new ArrayList<>(List.of(purpose.getBytes(UTF_8), kms.uri().getBytes(UTF_8), word(1)));
    fields.addAll(List.of(more));
    for (byte[] field : fields) {
      input.writeBytes(word(field.length));
      input.writeBytes(field);
    }
    input.writeBytes(word(octets * 8));
    KDFCounterBytesGenerator kdf = new KDFCounterBytesGenerator(new HMac(new SHA256Digest()));
    kdf.init(new KDFCounterParameters(root, input.toByteArray(), 32));
    byte[] output = new byte[octets];
    kdf.generateBytes(output, 0, octets);
    return output;
  }

  private static byte[] word(int value) {
    return ByteBuffer.allocate(4).putInt(value).array();
  }

  private static byte[] reduce(byte[] seed, BigInteger order, int least, int octets) {
    BigInteger low = BigInteger.valueOf(least);
    return BigIntegers.asUnsignedByteArray(
        octets, new BigInteger(1, seed).mod(order.subtract(low)).add(low));
  }

  private List<String> leaksIn(Path directory) throws Exception {
    List<String> leaks = new ArrayList<>();
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        String content = new String(Files.readAllBytes(file), ISO_8859_1);
        secrets.forEach(
            (name, secret) -> {
              if (spellings(secret).anyMatch(content::contains)) {
                leaks.add(name + " in " + directory.relativize(file));
              }
            });
      }
    }
    return leaks;
  }

  /** Twelve octets of it: raw, in hex, and in base64 at each of the three alignments. */
  private static Stream<String> spellings(byte[] secret) {
    return Stream.of(1, 2, 3)
        .map(start -> Arrays.copyOfRange(secret, start, start + 12))
        .flatMap(
            part ->
                Stream.of(
                    new String(part, ISO_8859_1),
                    HexFormat.of().formatHex(part),
                    HexFormat.of().withUpperCase().formatHex(part),
                    Base64.getEncoder().encodeToString(part)));
  }
}
