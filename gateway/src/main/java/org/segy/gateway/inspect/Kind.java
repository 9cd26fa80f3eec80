package org.segy.gateway.inspect;

import java.util.List;
import java.util.Optional;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.mikey.KeySet;

/** One kind of input that {@code segy inspect} explains. */
interface Kind {
  /** In the order of trying. What none of them knows is taken for I_MESSAGEs. */
  List<Kind> ALL = List.of(new KmsKind(), new GktpKind(), new McDataKind());

  /**
   * What the user has given beside the input. The keys are on loan.
   *
   * @param payloadKey a PCK, GMK or SPK
   */
  record Evidence(
      List<KmsCertificate> certificates,
      List<KeySet> keySets,
      Optional<Secret> payloadKey,
      boolean showKey) {
    Report inspectKeyMessage(byte[] octets) {
      return Inspection.of(octets, certificates, keySets, showKey);
    }
  }

  /** A report for each message in the input; none if it is not of this kind. */
  List<Report> inspect(byte[] input, Evidence evidence);
}
