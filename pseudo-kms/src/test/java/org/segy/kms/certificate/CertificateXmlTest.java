package org.segy.kms.certificate;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.xml.transform.Source;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.SchemaFactory;
import javax.xml.validation.Validator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.kms.certificate.CertificateXml.Role;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiMasterKey;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.sakke.SakkeMasterKey;
import org.segy.testing.Outside;
import org.xml.sax.SAXException;

class CertificateXmlTest {
  private static final Instant FROM = Instant.parse("2026-01-01T00:00:00Z");
  private static final Instant TO = Instant.parse("2027-12-31T23:59:59Z");
  private static final KmsDomain KMS =
      new KmsDomain(
          "segy.agency.example",
          new KeyPeriod(2_592_000, 60),
          SakkeMasterKey.decode(Secret.copyOf(new byte[] {7})).publicKey(),
          EccsiMasterKey.decode(Secret.copyOf(new byte[] {7})).publicKey());
  private static final KmsCertificate FULL =
      new KmsCertificate(
          KMS,
          Optional.of(FROM),
          Optional.of(TO),
          false,
          true,
          List.of("a.example", "b.example"),
          Optional.of("cert1.segy.agency.example"),
          Optional.of("Fire & <Rescue> Zürich"));
  private static final KmsCertificate REVOKED =
      new KmsCertificate(
          KMS,
          Optional.empty(),
          Optional.empty(),
          true,
          false,
          List.of(),
          Optional.empty(),
          Optional.empty());

  private String xml;

  @BeforeEach
  void writeCertificate() {
    xml = write(FULL, Role.EXTERNAL);
  }

  @Test
  void streamwidesResponse() throws IOException, MikeySakkeException {
    KmsCertificate certificate =
        CertificateXml.read(
                Files.readAllBytes(Outside.file("vectors/streamwide-kms-init-response.xml")))
            .get(0);

    assertThat(certificate.domain().uri()).isEqualTo("localhost:8080");
    assertThat(certificate.domain().period()).isEqualTo(new KeyPeriod(2_592_000, 0));
    assertThat(certificate.isSecurityGateway()).isFalse();
    assertThat(certificate.validAt(Instant.EPOCH)).isTrue();
    // From sha256sum. Operators have written fingerprints down, so this must never change.
    assertThat(certificate.fingerprint())
        .isEqualTo("0837eed3793b11675a2d31c2c10c4d694d3b70874281be147f0bbf89bd8e4b66");
  }

  @Test
  void whatIsWrittenIsValidAgainstTheSchemaOfTheStandard() throws IOException, SAXException {
    Validator validator = standardSchema();

    validator.validate(source(response(xml + write(REVOKED, Role.ROOT))));

    assertThat(xml)
        .contains("Version=\"1.2.0\"", "Role=\"External\"", "IsSecurityGateway=\"true\"");
    assertThat(write(REVOKED, Role.ROOT)).contains("Role=\"Root\"");
    assertThatThrownBy(() -> validator.validate(source(response(withEarlyOrder(xml)))))
        .isInstanceOf(SAXException.class);
  }

  @Test
  void formDoesNotMatter() throws MikeySakkeException {
    for (String form :
        List.of(
            xml,
            withEarlyOrder(xml).replace(CertificateXml.NAMESPACE, "TOBEDEFINED"),
            xml.replaceAll(" xmlns=\"[^\"]*\"", ""),
            xml.replaceAll("<(/?)(\\w)", "<$1k:$2").replace("xmlns=", "xmlns:k="),
            Pattern.compile("[0-9A-F]{64}")
                .matcher(xml)
                .replaceAll(hex -> hex.group().toLowerCase(Locale.ROOT) + "\r\n  "),
            xml.replace("UserIdFormat", "UserIDFormat")
                .replace("<ParameterSet>1</ParameterSet>", ""),
            xml.replace("\"true\"", "\" 1 \"")
                .replace("00:00:00Z", "00:00:00")
                .replace("23:59:59Z", "22:59:59-01:00"),
            "<SignedKmsCertificate>" + xml + "<Signature/></SignedKmsCertificate>",
            "<SignedKmsResponse>" + response(xml) + "</SignedKmsResponse>")) {
      assertThat(read(form)).as(form).containsExactly(FULL);
    }
    assertThat(CertificateXml.read(xml.getBytes(UTF_16))).containsExactly(FULL);
  }

  @Test
  void severalInACacheOrJoinedEndToEnd() throws MikeySakkeException {
    String both = xml + write(REVOKED, Role.ROOT);

    assertThat(read(response(both))).containsExactly(FULL, REVOKED);
    assertThat(read(both)).containsExactly(FULL, REVOKED);
    assertThatThrownBy(() -> read(xml + "<KmsCertificate/>"))
        .hasMessageStartingWith("certificate 2: ");
  }

  @Test
  void validity() {
    assertThat(List.of(FROM, TO.plusMillis(999))).allMatch(FULL::validAt);
    assertThat(List.of(FROM.minusMillis(1), TO.plusSeconds(1))).noneMatch(FULL::validAt);
    assertThat(REVOKED.validAt(FROM)).isFalse();
  }

  @Test
  void theFingerprintCoversWhatTheCryptographyUses() throws MikeySakkeException {
    assertThat(REVOKED.fingerprint()).isEqualTo(FULL.fingerprint());
    for (String other :
        List.of(
            xml.replace(">segy.", ">Segy."),
            xml.replace(">2592000<", ">2592001<"),
            xml.replace(">60<", ">0<"))) {
      assertThat(read(other).get(0).fingerprint()).isNotEqualTo(FULL.fingerprint());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          <KmsUri>[^<]*       | <KmsUri>             | MALFORMED   | has no <KmsUri>
          <KmsUri>            | <KmsUri>a&#10;       | MALFORMED   | <KmsUri> is not a URI
          <Issuer>            | <KmsUri/><Issuer>    | MALFORMED   | more than one <KmsUri>
          Format>2            | Format>1             | UNSUPPORTED | <UserIdFormat> is "1"
          Set>1               | Set>2                | UNSUPPORTED | <ParameterSet> is "2"
          >2592000            | >0                   | MALFORMED   | <UserKeyPeriod> is "0"
          >2592000            | >2,592,000           | MALFORMED   | <UserKeyPeriod>
          >60<                | >2592000<            | MALFORMED   | from 0 to 2591999
          <ValidTo>2027       | <ValidTo>2025        | MALFORMED   | before <ValidFrom>
          <ValidTo>[^<]*      | <ValidTo>01/02/2028  | MALFORMED   | <ValidTo>: "01/02/2028"
          "true"              | "yes"                | MALFORMED   | IsSecurityGateway is "yes"
          <Issuer>            | <Revoked/><Issuer>   | MALFORMED   | Revoked is ""
          <PubEncKey>04       | <PubEncKey>0         | MALFORMED   | even number of hex digits
          <PubEncKey>04       | <PubEncKey>          | MALFORMED   | <PubEncKey>:
          ....</PubEncKey>    | 0000</PubEncKey>     | OFF_CURVE   | <PubEncKey>:
          ....</PubAuthKey>   | 0000</PubAuthKey>    | OFF_CURVE   | <PubAuthKey>:
          KmsCertificate      | Other                | MALFORMED   | no <KmsCertificate>
          """)
  void refusals(String pattern, String replacement, Defect defect, String cause) {
    MikeySakkeException refusal =
        assertThrows(MikeySakkeException.class, () -> read(xml.replaceAll(pattern, replacement)));

    assertThat(refusal).hasMessageContaining(cause);
    assertThat(refusal.defect()).isEqualTo(defect);
  }

  @Test
  void aKeyOfSmallOrderAndAnErrorResponseAreRefused() {
    String orderTwo = xml.replaceAll("<PubEncKey>\\w+", "<PubEncKey>04" + "00".repeat(256));

    assertThat(assertThrows(MikeySakkeException.class, () -> read(orderTwo)).defect())
        .isEqualTo(Defect.SMALL_ORDER);
    assertThatThrownBy(
            () ->
                read(
                    "<KmsResponse><KmsError><ErrorMsg>No token</ErrorMsg></KmsError></KmsResponse>"))
        .hasMessage("the KMS answered with the error \"No token\"");
  }

  /** The schema of D.3.5.1. What it imports plays no part in a certificate, and is left empty. */
  private static Validator standardSchema() throws IOException, SAXException {
    String text = Files.readString(Outside.file("standards/ts33180-mcdata-and-kms-schema.txt"));
    String schema =
        text.substring(text.indexOf("<xsd:schema"), text.indexOf("</xsd:schema>"))
            + "</xsd:schema>";
    String imported =
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='%s'>%s</schema>";
    Source[] schemas = {
      source(
          imported.formatted("http://www.w3.org/2000/09/xmldsig#", "<element name='Signature'/>")),
      source(
          imported.formatted(
              "http://www.w3.org/2001/04/xmlenc#", "<element name='EncryptedKey'/>")),
      source(
          imported.formatted(
              "urn:3gpp:ns:mcsecKMSKRR:1.0", "<complexType name='KmsRedirectResponseType'/>")),
      source(schema)
    };
    return SchemaFactory.newDefaultInstance().newSchema(schemas).newValidator();
  }

  private static String response(String certificates) {
    return """
        <KmsResponse xmlns="urn:3gpp:ns:mcsecKMSInterface:1.0" Version="1.0.0">
          <UserUri>sip:user@example.org</UserUri><KmsUri>kms.example.org</KmsUri>
          <Time>2026-01-01T00:00:00Z</Time><ClientReqUrl>https://kms.example.org/</ClientReqUrl>
          <KmsMessage><KmsCertCache Version="1.0.0">%s</KmsCertCache></KmsMessage>
        </KmsResponse>"""
        .formatted(certificates);
  }

  private static String withEarlyOrder(String xml) {
    return xml.replaceAll("(<CertUri>.*</CertUri>)\\s*(<KmsUri>.*</KmsUri>)", "$2$1");
  }

  private static Source source(String xml) {
    return new StreamSource(new StringReader(xml));
  }

  private static String write(KmsCertificate certificate, Role role) {
    return new String(CertificateXml.write(certificate, role), UTF_8);
  }

  private static List<KmsCertificate> read(String xml) throws MikeySakkeException {
    return CertificateXml.read(xml.getBytes(UTF_8));
  }
}
