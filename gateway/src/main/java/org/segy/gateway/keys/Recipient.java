package org.segy.gateway.keys;

import static org.segy.kms.text.Text.quote;

import java.time.Instant;
import java.util.Comparator;
import org.segy.gateway.policy.PartnerCertificate;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.keys.KmsUser;

/** Someone that a key is to be encrypted to: an MC service ID, and the MC peer it belongs to. */
public record Recipient(String id, Peer peer) {

  /** The recipient as its own KMS knows it, under the newest certificate that is usable. */
  KmsUser user(Instant time) throws RefusedException {
    PartnerCertificate chosen =
        peer.keying().certificates().stream()
            .filter(entry -> entry.identities().contains(id))
            .max(
                Comparator.comparing((PartnerCertificate entry) -> entry.usableAt(time))
                    .thenComparing(this::isInDomainList)
                    .thenComparing(entry -> entry.certificate().validFrom().orElse(Instant.MIN)))
            .orElseThrow(
                () ->
                    new RefusedException(
                        Refusal.UNTRUSTED_KMS,
                        "no KMS certificate of " + peer + " covers " + quote(id)));
    chosen.requireUsableAt(time);
    return chosen.domain().userAt(peer.identityMap().toPeer(id), time);
  }

  /** Among several KMSs, avoids one whose KmsDomainList shows that it serves others. */
  private boolean isInDomainList(PartnerCertificate entry) {
    var domains = entry.certificate().domains();
    return domains.isEmpty() || domains.stream().anyMatch(domain -> id.endsWith("@" + domain));
  }
}
