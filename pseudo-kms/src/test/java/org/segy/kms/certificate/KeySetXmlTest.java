package org.segy.kms.certificate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.mikey.KeySet;
import org.segy.testing.Outside;

/** Streamwide's sample response, whose keys were issued for the UID as hex text. */
class KeySetXmlTest {
  private String xml;
  private KmsDomain kms;

  @BeforeEach
  void readSamples() throws IOException, MikeySakkeException {
    xml = Files.readString(Outside.file("vectors/streamwide-kms-keyprov-response.xml"));
    byte[] init = Files.readAllBytes(Outside.file("vectors/streamwide-kms-init-response.xml"));
    kms = CertificateXml.read(init).get(0).domain();
  }

  @Test
  void validationFindsTheFormOfUidAndTheRightCertificate() throws MikeySakkeException {
    KmsDomain earlier =
        new KmsDomain(
            kms.uri(), new KeyPeriod(60, 0), kms.encryptionKey(), kms.authenticationKey());

    List<KeySet> keySets = KeySetXml.read(xml.getBytes(UTF_8), List.of(earlier, kms));

    assertThat(keySets).extracting(KeySet::form).containsExactly(UidForm.HEX);
    assertThat(keySets.get(0).user().kms()).isEqualTo(kms);
    assertThat(xml).contains("<UserID>" + keySets.get(0).user().uid());
    assertThat(keySets.get(0))
        .hasToString("keys of alice@org.com at localhost:8080 in key period 625");
  }

  @Test
  void theSskMayHaveASignOctet() throws MikeySakkeException {
    byte[] signed = xml.replace("SSK>D3", "SSK>00d3").getBytes(UTF_8);

    assertThat(KeySetXml.read(signed, List.of(kms))).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          localhost:8080< | other<                               | BAD_KEY     | no certificate was given
          >625<           | >626<                                | BAD_KEY     | SSK and PVT were not issued
          SSK>D3          | SSK>01D3                             | BAD_KEY     | 33 octets
          C327<           | C328<                                | BAD_KEY     | RSK
          SSK>D3          | SSK>X3                               | MALFORMED   | <UserSigningKeySSK>
          SSK>D3          | SSK><EncryptedKey/>                  | UNSUPPORTED | transport key
          <KeyPeriodNo>   | <Revoked>true</Revoked><KeyPeriodNo> | BAD_KEY     | revoked
          KmsKeySet       | Other                                | MALFORMED   | no <KmsKeySet>
          """)
  void refusalsRepeatNoKey(String text, String replacement, Defect defect, String cause) {
    byte[] faulty = xml.replace(text, replacement).getBytes(UTF_8);

    MikeySakkeException refusal =
        assertThrows(MikeySakkeException.class, () -> KeySetXml.read(faulty, List.of(kms)));

    assertThat(refusal.getMessage()).contains(cause).doesNotContainPattern("[0-9A-Fa-f]{8}");
    assertThat(refusal.defect()).isEqualTo(defect);
  }
}
