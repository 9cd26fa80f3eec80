package org.segy.kms.protocol;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.kms.holder.ClientKeys;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.testing.Programs;

/** Signatures that xmlsec1 makes and checks, and the ways of abusing one. */
class EnvelopeTest {
  private static final byte[] KEY = "thirty-two octets of signing key".getBytes(UTF_8);
  private static final String C14N = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315";
  private static final String ENVELOPED = "http://www.w3.org/2000/09/xmldsig#enveloped-signature";
  private static final Heading HEADING =
      new Heading(
          "sip:zo\u00eb&<@radio.example",
          "kms.example",
          Instant.parse("2026-01-01T00:00:00Z"),
          "https://kms.example/init");

  @TempDir Path files;

  private final String signed =
      new String(
          HEADING.toRequest(Optional.of(new Envelope.SigningKey(new KeyId(2), Secret.copyOf(KEY)))),
          UTF_8);

  @Test
  void xmlsecVerifiesOurs() throws Exception {
    assertThat(xmlsec("--verify", signed).exitCode()).isZero();
    assertThat(xmlsec("--verify", signed.replace("/init", "/keyprov")).exitCode()).isNotZero();
    assertThat(verify(signed)).isEqualTo(HEADING);
    assertThat(Envelope.read(signed.getBytes(UTF_8), Heading.REQUEST).keyName())
        .contains("AAAAAg==");
  }

  @Test
  void weVerifyEachFormThatXmlsecSigns() throws Exception {
    for (String template :
        List.of(
            signed.replace("><", ">\n  <"),
            signed.replace("xmldoc", "other-id"),
            signed.replace(C14N, "http://www.w3.org/2001/10/xml-exc-c14n#"),
            signed.replace(C14N, "http://www.w3.org/2006/12/xml-c14n11"),
            withOutputLength(256),
            withTransform("<Transform Algorithm=\"" + ENVELOPED + "\"/>")
                .replace("URI=\"#xmldoc\"", "URI=\"\""))) {
      assertThat(verify(xmlsec("--sign", template).outIfSucceeded())).isEqualTo(HEADING);
    }
  }

  @Test
  void aSoundSignatureOutsideTheProfileIsRefused() throws Exception {
    for (String template :
        List.of(
            withOutputLength(128),
            signed.replace("2001/04/xmldsig-more#hmac-sha256", "2001/04/xmldsig-more#hmac-sha512"),
            withTransform(
                "<Transform Algorithm=\"http://www.w3.org/TR/1999/REC-xpath-19991116\"><XPath>false()</XPath></Transform>"),
            signed.replace("<KmsUri>", "<KmsUri Id=\"part\">").replace("#xmldoc", "#part"))) {
      assertRefused(
          xmlsec("--sign", template).outIfSucceeded(), "not plain HMAC-SHA-256 over the whole");
    }
  }

  @Test
  void wrappedDuplicatedAlteredAndMissingSignaturesAreRefused() {
    String request = signed.replaceAll(".*(<KmsRequest .*</KmsRequest>).*", "$1");
    String signature = signed.replaceAll(".*(<Signature .*</Signature>).*", "$1");
    String forged = request.replace("/init", "/keyprov");

    assertRefused(signed.replace(request, forged), "does not verify");
    assertRefused(signed.replace(request, forged + request), "must hold one");
    assertRefused(
        signed.replace(request, forged + "<Aside>" + request + "</Aside>"), "must hold one");
    assertRefused(
        signed
            .replace(request, forged)
            .replace("</Signature>", "<Object>" + request + "</Object></Signature>"),
        "must hold one");
    assertRefused(signed.replace(signature, signature + signature), "must hold one");
    assertRefused(
        signed.replace("<KeyInfo>", "<KeyInfo Id=\"xmldoc\">"), "two elements have the Id");
    assertRefused(signed.replace("#xmldoc", "elsewhere.xml"), "not plain");
    assertRefused(signed.replace(signature, ""), "is not signed");
    assertRefused(signed.replaceAll("<SignedInfo>.*</SignedInfo>", ""), "malformed");
    assertThatThrownBy(() -> verify("<!DOCTYPE a []>" + signed)).hasMessageContaining("DTD");
  }

  @Test
  void noDamagedDocumentVerifiesAsAnythingElse() {
    Random random = new Random(33180);
    int refused = 0;
    for (int round = 0; round < 400; round++) {
      char[] text = signed.toCharArray();
      text[random.nextInt(text.length)] = (char) (' ' + random.nextInt(95));
      try {
        assertThat(verify(new String(text))).isEqualTo(HEADING);
      } catch (MikeySakkeException e) {
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(350);
  }

  @Test
  void keysAreReadAsPeopleWriteThemAndNoErrorRepeatsOne() throws Exception {
    String trk = "AB".repeat(32);
    String text =
        "# for Ann\r\nUser: sip:ann@radio.example\r\ntrk-id = 0x00000007\r\n TRK: " + trk + " \r\n";
    ClientKeys keys = ClientKeysText.read(text.getBytes(UTF_16));

    assertThat(keys.uri()).isEqualTo("sip:ann@radio.example");
    assertThat(keys.integrityKeyId()).as("with no InK, the TrK signs").isEqualTo(new KeyId(7));
    for (String bad :
        List.of(text.replace("AB ", ""), text + trk, text + "ink: " + trk, text + text)) {
      assertThatThrownBy(() -> ClientKeysText.read(bad.getBytes(UTF_8)))
          .isInstanceOf(MikeySakkeException.class)
          .hasMessageNotContaining("ABAB");
    }
  }

  private String withOutputLength(int bits) {
    return signed.replace(
        "sha256\"/><Reference",
        "sha256\"><HMACOutputLength>" + bits + "</HMACOutputLength></SignatureMethod><Reference");
  }

  private String withTransform(String transform) {
    return signed.replace(
        "<DigestMethod", "<Transforms>" + transform + "</Transforms><DigestMethod");
  }

  private static void assertRefused(String xml, String cause) {
    assertThatThrownBy(() -> verify(xml))
        .hasMessageContaining(cause)
        .isInstanceOfSatisfying(
            MikeySakkeException.class, e -> assertThat(e.defect()).isEqualTo(Defect.BAD_SIGNATURE));
  }

  private static Heading verify(String xml) throws MikeySakkeException {
    Envelope envelope = Envelope.read(xml.getBytes(UTF_8), Heading.REQUEST);
    envelope.verify(Secret.copyOf(KEY));
    return Heading.of(envelope);
  }

  private Programs.Result xmlsec(String action, String xml) throws IOException {
    return Programs.run(
        "xmlsec1",
        action,
        "--hmackey:AAAAAg==",
        Files.write(files.resolve("key"), KEY).toString(),
        "--id-attr:Id",
        "KmsRequest",
        "--id-attr:Id",
        "KmsUri",
        Files.writeString(files.resolve("document"), xml).toString());
  }
}
