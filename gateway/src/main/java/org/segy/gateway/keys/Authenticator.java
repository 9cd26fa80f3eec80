package org.segy.gateway.keys;

import static org.segy.kms.text.Text.quote;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.PartnerCertificate;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.Party;
import org.segy.mikeysakke.mikey.Quirk;
import org.segy.mikeysakke.mikey.Quirks;

/** Establishes who sent one I_MESSAGE, and to whom. It computes no pairing. */
final class Authenticator {
  private final IMessage message;
  private final Claims claims;
  private final Boundary boundary;
  private final Freshness freshness;
  private final UidIndex uids;
  private final Instant now;

  /** A certificate that the message names, and the peer that it was imported for. */
  private record Voucher(Peer peer, PartnerCertificate certificate) {}

  Authenticator(
      IMessage message,
      Claims claims,
      Boundary boundary,
      Freshness freshness,
      UidIndex uids,
      Instant now) {
    this.message = message;
    this.claims = claims;
    this.boundary = boundary;
    this.freshness = freshness;
    this.uids = uids;
    this.now = now;
  }

  AuthenticMessage authenticate(KmsDomain ours, BiConsumer<Peer, Set<Quirk>> quirksUsed)
      throws RefusedException {
    if (!message.responderKms().equals(ours.uri())) {
      throw new RefusedException(
          Refusal.WRONG_KMS,
          "the key is encrypted under the KMS %s, not the gateway's %s"
              .formatted(quote(message.responderKms()), quote(ours.uri())));
    }
    // One KMS can have several certificates, and serve several peers. The signature decides.
    List<RefusedException> failures = new ArrayList<>();
    for (Voucher voucher : vouchers()) {
      Peer from = voucher.peer();
      String initiator;
      try {
        initiator = verifiedInitiator(voucher, quirksUsed);
      } catch (RefusedException e) {
        failures.add(e);
        continue;
      }
      freshness.check(message, now, voucher.certificate().domain().period(), ours.period());
      String responderName = name(message.responder(), claims.responder(), "responder", from, ours);
      String responder = from.identityMap().fromPeer(responderName);
      boundary.farOwner(responder, from);
      return new AuthenticMessage(message, from, initiator, responder, responderName);
    }
    throw failures.stream()
        .max(Comparator.comparingInt(Authenticator::howFarItGot))
        .orElseGet(this::untrustedKms);
  }

  private List<Voucher> vouchers() {
    List<Voucher> vouchers = new ArrayList<>();
    for (Peer peer : claims.peer().map(List::of).orElse(List.copyOf(boundary.peers()))) {
      for (PartnerCertificate certificate : peer.keying().certificates()) {
        if (certificate.domain().uri().equals(message.initiatorKms())) {
          vouchers.add(new Voucher(peer, certificate));
        }
      }
    }
    return vouchers;
  }

  private String verifiedInitiator(Voucher voucher, BiConsumer<Peer, Set<Quirk>> quirksUsed)
      throws RefusedException {
    Peer peer = voucher.peer();
    KmsDomain kms = voucher.certificate().domain();
    String name = name(message.initiator(), claims.initiator(), "initiator", peer, kms);
    String id = peer.identityMap().fromPeer(name);
    if (!peer.identities().contains(id) || !voucher.certificate().identities().contains(id)) {
      throw new RefusedException(
          Refusal.WRONG_DOMAIN,
          "the KMS %s of %s may not vouch for %s".formatted(quote(kms.uri()), peer, quote(id)));
    }
    try {
      Set<Quirk> used = message.verify(name, kms, quirks(peer, kms));
      voucher.certificate().requireUsableAt(now);
      quirksUsed.accept(peer, used);
      return id;
    } catch (MikeySakkeException e) {
      throw new RefusedException(e);
    }
  }

  /** The party's URI: from the claim, which must fit, or the message, or the index of UIDs. */
  private String name(Party party, Optional<String> claim, String role, Peer peer, KmsDomain kms)
      throws RefusedException {
    int skew = quirks(peer, kms).periodSkew();
    if (claim.isPresent()) {
      if (kms.period().numbersAround(message.time(), skew).stream()
          .noneMatch(period -> party.standsFor(new KmsUser(claim.get(), kms, period)))) {
        throw new RefusedException(
            Refusal.IDENTITY_MISMATCH,
            "the message's %s is %s, not %s"
                .formatted(
                    role,
                    party.clearUri().map(uri -> quote(uri)).orElse("hidden, or of another period"),
                    quote(claim.get())));
      }
      return claim.get();
    }
    Optional<String> found =
        party instanceof Party.Hidden hidden
            ? uids.find(hidden.uid(), boundary, peer, kms, message.time(), skew)
            : party.clearUri();
    return found.orElseThrow(
        () ->
            new RefusedException(
                Refusal.HIDDEN_IDENTITY,
                "the message hides its %s, and no configured identity fits; name the %s"
                    .formatted(role, role)));
  }

  private Quirks quirks(Peer peer, KmsDomain kms) {
    return freshness.lenientAtPeriodChange(peer.keying().quirks(), message, kms.period());
  }

  private RefusedException untrustedKms() {
    return new RefusedException(
        Refusal.UNTRUSTED_KMS,
        "the signer's KMS %s is not among the kms-certificates of %s"
            .formatted(
                quote(message.initiatorKms()), claims.peer().map(Peer::name).orElse("any peer")));
  }

  /** Of several failures, the one from the latest check is the one that explains the message. */
  private static int howFarItGot(RefusedException failure) {
    return switch (failure.reason()) {
      case HIDDEN_IDENTITY, IDENTITY_MISMATCH -> 0;
      case WRONG_DOMAIN -> 1;
      case CERTIFICATE_EXPIRED, CERTIFICATE_REVOKED -> 3;
      default -> 2;
    };
  }
}
