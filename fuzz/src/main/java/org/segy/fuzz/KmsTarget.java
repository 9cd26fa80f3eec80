package org.segy.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.certificate.KeySetXml;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.eccsi.EccsiMasterKey;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.mikey.KeySet;
import org.segy.mikeysakke.sakke.SakkeMasterKey;

/** KMS certificates and key sets. */
final class KmsTarget implements Target<List<KmsCertificate>> {
  private final KmsDomain kms = Examples.kms();

  @Override
  public List<byte[]> seeds() {
    KmsUser user = kms.userAt(Examples.USER, Examples.TIME);
    SakkeMasterKey z = SakkeMasterKey.fromSeed(Examples.secret(SakkeMasterKey.SEED_OCTETS));
    EccsiMasterKey ksak = EccsiMasterKey.fromSeed(Examples.secret(EccsiMasterKey.SEED_OCTETS));
    HexFormat hex = HexFormat.of();
    try (KeySet keys = KeySet.issue(user, UidForm.RAW, z, ksak, Examples.RANDOM)) {
      String keySet =
          """
          <KmsKeyProv><KmsKeySet><KmsUri>%s</KmsUri><UserUri>%s</UserUri><UserID>%s</UserID>
          <KeyPeriodNo>%d</KeyPeriodNo><UserDecryptKey>%s</UserDecryptKey>
          <UserSigningKeySSK>%s</UserSigningKeySSK><UserPubTokenPVT>%s</UserPubTokenPVT>
          </KmsKeySet></KmsKeyProv>
          """
              .formatted(
                  kms.uri(),
                  user.uri(),
                  hex.formatHex(user.uid().octets()),
                  user.periodNumber(),
                  keys.receiverKey().encoded().expose(hex::formatHex),
                  keys.signingKey().ssk().expose(hex::formatHex),
                  hex.formatHex(keys.signingKey().pvt()));
      return List.of(write(Examples.certificate()), keySet.getBytes(UTF_8));
    }
  }

  @Override
  public Class<? extends Exception> refusal() {
    return MikeySakkeException.class;
  }

  @Override
  public List<KmsCertificate> parse(byte[] input) throws MikeySakkeException {
    if (new String(input, ISO_8859_1).contains("KmsKeySet")) {
      KeySetXml.read(input, List.of(kms)).forEach(KeySet::close);
      return List.of();
    }
    return CertificateXml.read(input);
  }

  @Override
  public void check(List<KmsCertificate> certificates) throws MikeySakkeException {
    for (KmsCertificate certificate : certificates) {
      certificate.domain().userAt(Examples.USER, Examples.TIME).uid();
      byte[] written = write(certificate);
      Target.require(
          Arrays.equals(write(CertificateXml.read(written).get(0)), written),
          "what is written reads back the same");
    }
  }

  private static byte[] write(KmsCertificate certificate) {
    return CertificateXml.write(certificate, CertificateXml.Role.EXTERNAL);
  }
}
