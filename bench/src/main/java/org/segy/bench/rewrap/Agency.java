package org.segy.bench.rewrap;

import java.security.SecureRandom;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiMasterKey;
import org.segy.mikeysakke.eccsi.EccsiPublicKey;
import org.segy.mikeysakke.eccsi.EccsiSigningKey;
import org.segy.mikeysakke.sakke.SakkeMasterKey;
import org.segy.mikeysakke.sakke.SakkePublicKey;

/** A KMS with throw-away secrets, and one user who signs. */
final class Agency {
  static final SecureRandom RANDOM = new SecureRandom();

  final SakkeMasterKey master =
      SakkeMasterKey.fromSeed(Secret.random(SakkeMasterKey.SEED_OCTETS, RANDOM));
  final SakkePublicKey encryptionKey = master.publicKey();
  final EccsiPublicKey authenticationKey;
  final byte[] signer = newIdentity();
  final EccsiSigningKey signingKey;

  Agency() {
    EccsiMasterKey ksak =
        EccsiMasterKey.fromSeed(Secret.random(EccsiMasterKey.SEED_OCTETS, RANDOM));
    authenticationKey = ksak.publicKey();
    signingKey =
        ksak.issue(signer, Secret.random(EccsiMasterKey.SEED_OCTETS, RANDOM), authenticationKey);
  }

  static byte[] newIdentity() {
    return randomOctets(32);
  }

  static byte[] newKey() {
    return randomOctets(16);
  }

  /** As long as the signed part of a GMK message. */
  static byte[] newMessage() {
    return randomOctets(554);
  }

  private static byte[] randomOctets(int length) {
    byte[] octets = new byte[length];
    RANDOM.nextBytes(octets);
    return octets;
  }
}
