package org.segy.gateway.keys;

import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.segy.gateway.policy.PartnerCertificate;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.holder.Generation;
import org.segy.kms.holder.KeyHolder;
import org.segy.kms.holder.NotServedException;
import org.segy.kms.holder.Notary;
import org.segy.kms.holder.Provisioner;
import org.segy.kms.holder.RecordContext;
import org.segy.kms.holder.StandIn;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.sakke.LeadingZeros;

/** The gateway's one way to the key holder. It turns an outage into a refusal. */
public final class PseudoKms {
  private final KeyHolder holder;

  public PseudoKms(KeyHolder holder) {
    this.holder = holder;
  }

  /** Never blocks. */
  public boolean isAvailable() {
    return holder.isAvailable();
  }

  /** The newest certificate: the one for partners to import. */
  public KmsCertificate certificate() throws RefusedException {
    try {
      return holder.certificate();
    } catch (HsmUnavailableException e) {
      throw outage(e);
    }
  }

  /** One, or during a roll-over two, the older first. */
  public List<Generation> generations() throws RefusedException {
    try {
      return holder.generations();
    } catch (HsmUnavailableException e) {
      throw outage(e);
    }
  }

  /**
   * The generation that signs towards a peer. A signature under a certificate that the peer has yet
   * to import would fail at the handset, unseen. So the oldest valid one signs until the operator
   * says that the peer has a newer one.
   */
  public Generation signerTowards(Peer peer, Instant time) throws RefusedException {
    return signer(validAt(time), peer, time);
  }

  private static Generation signer(List<Generation> valid, Peer peer, Instant time) {
    return valid.stream()
        .filter(generation -> peer.keying().imported().includes(generation.number(), time))
        .reduce((older, newer) -> newer)
        .orElse(valid.get(0));
  }

  /** Every valid generation, the one that the peer most likely encrypts to first. */
  List<Generation> openersFor(Peer peer, Instant time) throws RefusedException {
    List<Generation> valid = validAt(time);
    return Stream.concat(Stream.of(signer(valid, peer, time)), valid.stream()).distinct().toList();
  }

  /** The pseudo-KMS's URI and key period, which all its generations share. */
  KmsDomain domainAt(Instant time) throws RefusedException {
    return validAt(time).get(0).certificate().domain();
  }

  private List<Generation> validAt(Instant time) throws RefusedException {
    List<Generation> valid =
        generations().stream().filter(each -> each.certificate().validAt(time)).toList();
    if (valid.isEmpty()) {
      throw new RefusedException(
          Refusal.CERTIFICATE_EXPIRED,
          "the gateway's own certificate" + PartnerCertificate.datesOf(certificate()));
    }
    return valid;
  }

  Secret open(KmsUser user, Peer towards, byte[] sakkeData, LeadingZeros zeros)
      throws RefusedException, MikeySakkeException {
    try {
      return holder.open(standIn(user, towards), sakkeData, zeros);
    } catch (HsmUnavailableException e) {
      throw outage(e);
    } catch (NotServedException e) {
      throw notServed(e);
    }
  }

  /** Signs as a user of the KMS that {@link #signerTowards} gave. */
  byte[] sign(KmsUser user, Peer towards, byte[] message) throws RefusedException {
    try {
      return holder.sign(standIn(user, towards), message);
    } catch (HsmUnavailableException e) {
      throw outage(e);
    } catch (NotServedException e) {
      throw notServed(e);
    }
  }

  /** Encrypts a secret for the store. */
  public byte[] seal(RecordContext context, Secret value) throws RefusedException {
    try {
      return holder.seal(context, value);
    } catch (HsmUnavailableException e) {
      throw outage(e);
    }
  }

  public Secret unseal(RecordContext context, byte[] sealed) throws RefusedException {
    try {
      return holder.unseal(context, sealed);
    } catch (HsmUnavailableException e) {
      throw outage(e);
    } catch (MikeySakkeException e) {
      throw new RefusedException(Refusal.STORE_UNAVAILABLE, e.getMessage());
    }
  }

  /** Whether a record was sealed under this root, as that one. */
  public boolean opens(RecordContext context, byte[] sealed) throws RefusedException {
    try {
      holder.unseal(context, sealed).close();
      return true;
    } catch (HsmUnavailableException e) {
      throw outage(e);
    } catch (MikeySakkeException e) {
      return false;
    }
  }

  public Notary notary() {
    return holder.notary();
  }

  public Provisioner provisioner() {
    return holder.provisioner();
  }

  private StandIn standIn(KmsUser user, Peer towards) throws RefusedException {
    for (Generation generation : generations()) {
      if (generation.certificate().domain().equals(user.kms())) {
        UidForm form = towards.keying().standInUidForm();
        return new StandIn(user.uri(), generation.number(), user.periodNumber(), form);
      }
    }
    throw new RefusedException(Refusal.NOT_SERVED, "that generation has just been retired");
  }

  public static RefusedException notServed(NotServedException cause) {
    return new RefusedException(Refusal.NOT_SERVED, cause.getMessage());
  }

  public static RefusedException outage(HsmUnavailableException cause) {
    return new RefusedException(Refusal.HSM_UNAVAILABLE, String.valueOf(cause.getMessage()));
  }
}
