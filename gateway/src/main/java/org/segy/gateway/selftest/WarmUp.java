package org.segy.gateway.selftest;

import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.PartnerCertificate;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.selftest.Rehearsal;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.TransportedKey;

/** Does beforehand what would make the first call slow. It uses none of the gateway's keys. */
public final class WarmUp {
  private WarmUp() {}

  /** Has the JVM compile the re-wrap. */
  public static void arithmetic() throws RefusedException {
    if (!Rehearsal.succeeds()) {
      throw SelfTests.failed("MIKEY-SAKKE");
    }
  }

  /** The first encapsulation under a KMS builds that KMS's table. */
  public static void tables(Boundary boundary) {
    try (Secret zeros = Secret.takeFrom(new byte[TransportedKey.OCTETS])) {
      for (Peer peer : boundary.peers()) {
        for (PartnerCertificate entry : peer.keying().certificates()) {
          entry.domain().encryptionKey().encapsulate(new byte[] {1}, zeros);
        }
      }
    }
  }
}
