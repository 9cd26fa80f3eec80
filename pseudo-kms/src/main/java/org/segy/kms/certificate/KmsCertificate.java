package org.segy.kms.certificate;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.segy.mikeysakke.keys.KmsDomain;

/**
 * The public side of a KMS (TS 33.180 D.3.2). Nothing in it proves where it came from: an operator
 * confirms its {@link #fingerprint} by another route.
 *
 * @param isSecurityGateway tells clients to warn their users that security ends at a gateway
 * @param domains the KmsDomainList, in which the KMS says whom it serves
 */
public record KmsCertificate(
    KmsDomain domain,
    Optional<Instant> validFrom,
    Optional<Instant> validTo,
    boolean revoked,
    boolean isSecurityGateway,
    List<String> domains,
    Optional<String> certUri,
    Optional<String> issuer) {

  public KmsCertificate {
    domains = List.copyOf(domains);
  }

  /** Whether it is unrevoked and within its dates, the whole of the last second included. */
  public boolean validAt(Instant time) {
    return !revoked
        && validFrom.filter(time::isBefore).isEmpty()
        && validTo.filter(time.truncatedTo(ChronoUnit.SECONDS)::isAfter).isEmpty();
  }

  /**
   * SHA-256, in lower-case hex, of five lines of UTF-8 that each end in a line feed: the KMS URI,
   * the period and the offset in decimal, then PubEncKey and PubAuthKey in lower-case hex. It does
   * not depend on the XML, the dates or the role, and a partner can compute it with a shell.
   */
  public String fingerprint() {
    HexFormat hex = HexFormat.of();
    String lines =
        String.join(
            "\n",
            domain.uri(),
            Long.toString(domain.period().seconds()),
            Long.toString(domain.period().offset()),
            hex.formatHex(domain.encryptionKey().encoded()),
            hex.formatHex(domain.authenticationKey().encoded()),
            "");
    byte[] octets = lines.getBytes(UTF_8);
    Digest sha256 = new SHA256Digest();
    sha256.update(octets, 0, octets.length);
    byte[] digest = new byte[sha256.getDigestSize()];
    sha256.doFinal(digest, 0);
    return hex.formatHex(digest);
  }
}
