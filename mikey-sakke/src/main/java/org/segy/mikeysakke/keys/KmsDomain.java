package org.segy.mikeysakke.keys;

import java.time.Instant;
import org.segy.mikeysakke.eccsi.EccsiPublicKey;
import org.segy.mikeysakke.sakke.SakkePublicKey;

/**
 * All that is needed to encrypt to the users of one KMS and to verify their signatures.
 *
 * @param uri the certificate's KmsUri, exactly as written
 * @param encryptionKey its PubEncKey, Z
 * @param authenticationKey its PubAuthKey, KPAK
 */
public record KmsDomain(
    String uri, KeyPeriod period, SakkePublicKey encryptionKey, EccsiPublicKey authenticationKey) {

  public Uid uid(String userUri, long periodNumber) {
    return Uid.of(userUri, uri, period, periodNumber);
  }

  /** A user of this KMS in the key period that holds a time. */
  public KmsUser userAt(String userUri, Instant time) {
    return new KmsUser(userUri, this, period.numberAt(time));
  }
}
