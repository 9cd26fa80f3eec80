package org.segy.gateway.policy;

import static org.segy.kms.text.Text.quote;

import java.time.Instant;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.mikeysakke.keys.KmsDomain;

/**
 * A partner's KMS certificate, and how far the operator trusts it.
 *
 * @param identities whom it may vouch for. Any KMS can issue keys for any URI, so a good signature
 *     alone proves nothing
 * @param revoked whether it, the operator or another certificate with its keys says so
 */
public record PartnerCertificate(
    KmsCertificate certificate, IdentitySet identities, boolean revoked) {

  public KmsDomain domain() {
    return certificate.domain();
  }

  public boolean usableAt(Instant time) {
    return !revoked && certificate.validAt(time);
  }

  public void requireUsableAt(Instant time) throws RefusedException {
    String subject = "the certificate of " + quote(domain().uri());
    if (revoked) {
      throw new RefusedException(Refusal.CERTIFICATE_REVOKED, subject + " is revoked");
    } else if (!certificate.validAt(time)) {
      throw new RefusedException(Refusal.CERTIFICATE_EXPIRED, subject + datesOf(certificate));
    }
  }

  /** Such as " is valid only from 2026-01-01T00:00:00Z". */
  public static String datesOf(KmsCertificate certificate) {
    return " is valid only"
        + certificate.validFrom().map(time -> " from " + time).orElse("")
        + certificate.validTo().map(time -> " until " + time).orElse("");
  }
}
