package org.segy.gateway.kms;

import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.zip.CRC32;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.PartnerCertificate;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.certificate.KmsCertificate;

/**
 * What the KMS interface answers from.
 *
 * @param uri the pseudo-KMS's, which errors name even while the key holder is away
 * @param clockWindow how far a request's time may be from ours
 */
public record KmsService(
    String uri,
    Supplier<Boundary> boundary,
    PseudoKms kms,
    AuditLog audit,
    Clock clock,
    Duration clockWindow) {

  /**
   * The certificates that a peer may know. An MC system reaches everyone else under the pseudo-KMS,
   * and is told of no other partner. A legacy console encrypts to MC users itself, and so gets the
   * certificates of the peers that it has a route to or from.
   */
  List<KmsCertificate> certificatesFor(Peer caller) throws RefusedException {
    List<KmsCertificate> known = new ArrayList<>();
    kms.generations().forEach(generation -> known.add(generation.certificate()));
    Boundary policy = boundary.get();
    for (Peer far : policy.peers()) {
      Set<String> both = new HashSet<>(List.of(caller.name(), far.name()));
      if (!caller.usesMikeySakke()
          && policy.routes().stream()
              .anyMatch(route -> both.equals(Set.of(route.from(), route.to())))) {
        far.keying().certificates().forEach(entry -> known.add(asTrusted(entry)));
      }
    }
    return known.stream().distinct().toList();
  }

  /** The operator's revocation is passed on too. */
  private static KmsCertificate asTrusted(PartnerCertificate entry) {
    KmsCertificate given = entry.certificate();
    return new KmsCertificate(
        given.domain(),
        given.validFrom(),
        given.validTo(),
        entry.revoked(),
        given.isSecurityGateway(),
        given.domains(),
        given.certUri(),
        given.issuer());
  }

  /** Changes with the certificates, and is the same on every node and after a restart. */
  static int cacheNumber(List<KmsCertificate> certificates) {
    CRC32 sum = new CRC32();
    certificates.forEach(
        certificate -> sum.update(CertificateXml.write(certificate, CertificateXml.Role.EXTERNAL)));
    return (int) (sum.getValue() % Integer.MAX_VALUE) + 1;
  }
}
