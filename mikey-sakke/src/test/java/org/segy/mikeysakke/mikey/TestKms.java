package org.segy.mikeysakke.mikey;

import java.security.SecureRandom;
import java.time.Instant;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiMasterKey;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.sakke.SakkeMasterKey;

/** A KMS with random master keys. */
final class TestKms {
  static final SecureRandom RANDOM = new SecureRandom();
  static final Instant NOW = Instant.parse("2026-12-20T12:00:00Z");

  private final SakkeMasterKey z =
      SakkeMasterKey.fromSeed(Secret.random(SakkeMasterKey.SEED_OCTETS, RANDOM));
  private final EccsiMasterKey ksak =
      EccsiMasterKey.fromSeed(Secret.random(EccsiMasterKey.SEED_OCTETS, RANDOM));
  final KmsDomain domain;

  TestKms(String uri) {
    this(uri, new KeyPeriod(2_592_000, 0));
  }

  TestKms(String uri, KeyPeriod period) {
    domain = new KmsDomain(uri, period, z.publicKey(), ksak.publicKey());
  }

  KeySet keys(String uri) {
    return keys(uri, NOW, UidForm.RAW);
  }

  KeySet keys(String uri, Instant time, UidForm form) {
    return KeySet.issue(domain.userAt(uri, time), form, z, ksak, RANDOM);
  }
}
