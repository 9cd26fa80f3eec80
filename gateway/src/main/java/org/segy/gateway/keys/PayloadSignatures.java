package org.segy.gateway.keys;

import static org.segy.kms.text.Text.quote;

import java.time.Clock;
import java.time.Instant;
import java.util.List;
import org.segy.gateway.policy.PartnerCertificate;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.holder.Generation;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.mikey.AuthenticatedPayload;

/** Verifies and makes authenticated payloads (TS 33.180 8.5.5). Both block. */
public final class PayloadSignatures {
  private final PseudoKms kms;
  private final Clock clock;

  public PayloadSignatures(PseudoKms kms, Clock clock) {
    this.kms = kms;
    this.clock = clock;
  }

  /**
   * Gives the original, provided that the named sender signed it. A group's home also passes back
   * what the gateway itself signed in a far member's name.
   */
  public byte[] verify(byte[] octets, Peer from, String sender) throws RefusedException {
    try {
      AuthenticatedPayload payload = AuthenticatedPayload.parse(octets);
      if (payload.algorithm() != from.data().signatures().numbers().algorithm()) {
        throw new MikeySakkeException(
            Defect.UNSUPPORTED, "algorithm " + payload.algorithm() + " is not ECCSI");
      }
      boolean own = from.identities().contains(sender);
      List<KmsDomain> issuers =
          issuers(payload, from, sender, own ? vouchers(from, sender) : pseudoKms());
      UidForm form = own ? from.keying().quirks().uidForm() : from.keying().standInUidForm();
      if (issuers.stream()
          .noneMatch(issuer -> payload.verifies(issuer.authenticationKey(), form))) {
        throw new RefusedException(
            Refusal.BAD_PAYLOAD_SIGNATURE, "the signature of " + quote(sender) + " fails");
      }
      return payload.original();
    } catch (MikeySakkeException e) {
      throw new RefusedException(Refusal.BAD_PAYLOAD_SIGNATURE, e.getMessage());
    }
  }

  /** Signs as the stand-in of someone who is not the peer's own. */
  public byte[] sign(byte[] original, String sender, Peer to) throws RefusedException {
    if (to.identities().contains(sender)) {
      throw new RefusedException(
          Refusal.WRONG_DOMAIN,
          "the gateway does not sign as " + quote(sender) + " towards its own " + to);
    }
    Instant now = clock.instant();
    KmsUser signer =
        kms.signerTowards(to, now)
            .certificate()
            .domain()
            .userAt(to.identityMap().toPeer(sender), now);
    try {
      return AuthenticatedPayload.sign(
          original,
          signer,
          to.data().signatures().numbers(),
          octets -> kms.sign(signer, to, octets));
    } catch (MikeySakkeException e) {
      throw new RefusedException(Refusal.MESSAGE_TOO_LARGE, e.getMessage());
    }
  }

  /** Those under which the signing UID is the sender's, in this key period or a nearby one. */
  private List<KmsDomain> issuers(
      AuthenticatedPayload payload, Peer from, String sender, List<KmsDomain> trusted)
      throws RefusedException {
    String name = from.identityMap().toPeer(sender);
    int skew = Math.max(1, from.keying().quirks().periodSkew());
    List<KmsDomain> named =
        trusted.stream().filter(issuer -> issuer.uri().equals(payload.signerKms())).toList();
    if (named.isEmpty()) {
      throw new RefusedException(
          Refusal.WRONG_SIGNER,
          "no certificate in force lets the KMS %s vouch for %s"
              .formatted(quote(payload.signerKms()), quote(sender)));
    }
    List<KmsDomain> fitting =
        named.stream()
            .filter(
                issuer ->
                    issuer.period().numbersAround(clock.instant(), skew).stream()
                        .anyMatch(period -> issuer.uid(name, period).equals(payload.signer())))
            .toList();
    if (fitting.isEmpty()) {
      throw new RefusedException(
          Refusal.WRONG_SIGNER, "the signing UID is not that of " + quote(name));
    }
    return fitting;
  }

  private List<KmsDomain> vouchers(Peer peer, String user) {
    return peer.keying().certificates().stream()
        .filter(entry -> entry.usableAt(clock.instant()) && entry.identities().contains(user))
        .map(PartnerCertificate::domain)
        .toList();
  }

  private List<KmsDomain> pseudoKms() throws RefusedException {
    return kms.generations().stream()
        .map(Generation::certificate)
        .filter(certificate -> certificate.validAt(clock.instant()))
        .map(KmsCertificate::domain)
        .toList();
  }
}
