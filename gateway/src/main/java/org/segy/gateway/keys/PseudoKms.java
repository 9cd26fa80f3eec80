package org.segy.gateway.keys;

import java.time.Instant;
import org.segy.gateway.policy.PartnerCertificate;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.holder.KeyHolder;
import org.segy.kms.holder.RecordContext;
import org.segy.kms.holder.StandIn;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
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

  public KmsCertificate certificate() throws RefusedException {
    try {
      return holder.certificate();
    } catch (HsmUnavailableException e) {
      throw outage(e);
    }
  }

  /** The pseudo-KMS's public keys, provided that its certificate is within its dates. */
  KmsDomain domainAt(Instant time) throws RefusedException {
    KmsCertificate certificate = certificate();
    if (!certificate.validAt(time)) {
      throw new RefusedException(
          Refusal.CERTIFICATE_EXPIRED,
          "the gateway's own certificate" + PartnerCertificate.datesOf(certificate));
    }
    return certificate.domain();
  }

  Secret open(KmsUser user, Peer towards, byte[] sakkeData, LeadingZeros zeros)
      throws RefusedException, MikeySakkeException {
    try {
      return holder.open(standIn(user, towards), sakkeData, zeros);
    } catch (HsmUnavailableException e) {
      throw outage(e);
    }
  }

  byte[] sign(KmsUser user, Peer towards, byte[] message) throws RefusedException {
    try {
      return holder.sign(standIn(user, towards), message);
    } catch (HsmUnavailableException e) {
      throw outage(e);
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

  private static StandIn standIn(KmsUser user, Peer towards) {
    return new StandIn(user.uri(), user.periodNumber(), towards.keying().standInUidForm());
  }

  public static RefusedException outage(HsmUnavailableException cause) {
    return new RefusedException(Refusal.HSM_UNAVAILABLE, String.valueOf(cause.getMessage()));
  }
}
