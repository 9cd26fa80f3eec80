package org.segy.lab.mcdata;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.groups.documents.Gktp;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.kms.certificate.CertificateXml;
import org.segy.lab.Agency;
import org.segy.lab.Segy;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;

/** {@code segy inspect} on MCData and GKTP documents. */
class InspectTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final Agency POLICE = new Agency("police");
  private static final String AL = POLICE.uri("al");
  private static final String SIGNALLING =
      "01006955b900"
          + "11111111111141118111111111111111"
          + "22222222222242228222222222222222"
          + "81";
  private static final String SEALED_HELLO =
      "43006955b900000000000001a0a1a2a3a4a5a6a7a8a9aaabacadaeaf1000000178001bfa8d4e9c3d078f361b9d2eed4ee79c181166d72f935139395889f6";

  @TempDir Path folder;
  private String cert;
  private String key;

  @BeforeEach
  void writeEvidence() throws IOException {
    cert = file(CertificateXml.write(POLICE.certificate(), CertificateXml.Role.EXTERNAL));
    key = file("\ufeff00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\r\n");
  }

  private String file(String text) throws IOException {
    return file(text.getBytes(UTF_8));
  }

  private String file(byte[] octets) throws IOException {
    return Files.write(Files.createTempFile(folder, "input", ""), octets).toString();
  }

  private static String signed(String user, String original) {
    return Wire.sign(POLICE.keys(user, Instant.now()), original);
  }

  @Test
  void aProtectedPayloadIsExplainedInAnyEncodingAndOpenedWithItsKey() throws IOException {
    byte[] octets = HEX.parseHex(SEALED_HELLO);
    for (String input :
        List.of(
            file(octets),
            file(SEALED_HELLO + "\n"),
            file(Base64.getMimeEncoder().encode(octets)))) {
      assertThat(Segy.run("inspect", input).outIfDone())
          .contains("protected payload", "DP_AES_128_GCM", "10000001", "11 octets, not opened");
      assertThat(Segy.run("inspect", "--payload-key", key, input).outIfDone())
          .contains("DATA PAYLOAD", "text: Hello");
    }

    Segy.Outcome damaged =
        Segy.run(
            "inspect",
            "--json",
            "--payload-key",
            key,
            file(DataRefusalTest.flipLast(SEALED_HELLO)));
    assertThat(damaged.exitCode()).isEqualTo(1);
    assertThat(damaged.out())
        .contains("\"tag_valid\":false", "bad-payload")
        .doesNotContain("Hello");
    assertThat(Segy.run("inspect", file(SEALED_HELLO.substring(0, 90))).err())
        .contains("truncated");
    assertThat(Segy.run("inspect", "--payload-key", cert, file(octets)).exitCode()).isEqualTo(2);
  }

  @Test
  void signallingIsNotTakenForMikey() throws IOException {
    JsonObject report =
        new JsonObject(Segy.run("inspect", "--json", file(HEX.parseHex(SIGNALLING))).outIfDone());

    assertThat(report.getJsonArray("layers").getList())
        .isEqualTo(List.of("SDS SIGNALLING PAYLOAD"));
    assertThat(report.getString("message_id")).isEqualTo("22222222-2222-4222-8222-222222222222");
    assertThat(report.getJsonObject("elements").getString("sds disposition")).isEqualTo("01");
  }

  @Test
  void everyLayerIsNamedAndAnAttachedKeyGetsItsOwnReport() throws Exception {
    byte[] keyMessage =
        POLICE.send(AL, POLICE.uri("bo"), POLICE.kms(), DataWorld.newPck(), Optional.empty());
    String layered =
        signed(
            AL,
            "0301"
                + Wire.element("7a", SEALED_HELLO + Wire.element("7f", HEX.formatHex(keyMessage))));

    List<String> reports =
        Segy.run(
                "inspect",
                "--json",
                "--cert",
                cert,
                "--payload-key",
                key,
                file(HEX.parseHex(layered)))
            .outIfDone()
            .lines()
            .toList();

    assertThat(reports).hasSize(2).allMatch(report -> report.contains("\"signature_valid\":true"));
    assertThat(reports.get(0))
        .contains(
            "[\"authenticated payload\",\"DATA PAYLOAD as a frame\",\"protected payload\",\"DATA PAYLOAD\"]");
    assertThat(
            Segy.run("inspect", "--cert", cert, file(layered.replace("a0a1a2a3", "a0a1a2a4")))
                .err())
        .contains("bad-payload-signature");
  }

  @Test
  void anEarsSignerMustBeItsSource() throws IOException {
    String ear =
        "43"
            + Wire.time(Instant.now())
            + "33".repeat(16)
            + Wire.element("01", Wire.hex(AL))
            + Wire.element("02", Wire.hex("sip:g@b"))
            + "60000102";

    assertThat(
            Segy.run("inspect", "--cert", cert, file("0a0b" + Wire.element("7f", signed(AL, ear))))
                .outIfDone())
        .contains("authenticated MONP message", "0a0b", "EAR", AL, "sip:g@b", "valid");
    assertThat(Segy.run("inspect", "--cert", cert, file(signed(POLICE.uri("eve"), ear))).err())
        .contains("wrong-signer");
  }

  @Test
  void eachKeyOfAGktpDocumentIsExplained() throws Exception {
    TransportedKey gmk = TransportedKey.random(KeyType.GMK, new SecureRandom());
    String hex =
        HEX.formatHex(POLICE.send(POLICE.groupServer(), AL, POLICE.kms(), gmk, Optional.empty()));
    GktpDocument document =
        GktpDocument.of(
            DataWorld.OPS,
            List.of(new Gktp(KeyType.GMK, Optional.empty(), "1", Optional.empty(), hex)));
    assertThat(Segy.run("inspect", "--cert", cert, file(document.toXml())).outIfDone())
        .contains("GMK-GKTPs/GKTP[id=\"1\"]", DataWorld.OPS, "valid");

    GktpDocument faulty =
        document
            .with(new Gktp(KeyType.GMK, Optional.empty(), "2", Optional.empty(), "zz"))
            .with(new Gktp(KeyType.MKFC, Optional.empty(), "3", Optional.empty(), hex));
    Segy.Outcome outcome = Segy.run("inspect", "--json", file(faulty.toXml()));
    assertThat(outcome.exitCode()).isEqualTo(1);
    assertThat(outcome.out().lines()).hasSize(3);
    assertThat(outcome.err())
        .contains("does not hold octets in hex", "a GMK is among the MKFC-GKTPs");
    assertThat(
            Segy.run(
                    "inspect",
                    file("<!DOCTYPE group []>" + document.toXml().replaceFirst("<\\?.*?\\?>", "")))
                .exitCode())
        .isEqualTo(1);
  }
}
