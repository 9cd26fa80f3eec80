package org.segy.kms.selftest;

import java.security.SecureRandom;
import java.time.Instant;
import java.util.Optional;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiMasterKey;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.mikeysakke.mikey.KeySet;
import org.segy.mikeysakke.mikey.OpenedMessage;
import org.segy.mikeysakke.mikey.Quirks;
import org.segy.mikeysakke.sakke.LeadingZeros;
import org.segy.mikeysakke.sakke.SakkeMasterKey;

/**
 * Issues keys and exchanges I_MESSAGEs under a throw-away KMS, until the JVM has compiled the
 * arithmetic. It thereby also tests the compiled code, where the known answers met the interpreter.
 */
public final class Rehearsal {
  private static final int USERS = 8;

  /** Enough for a receiver key to build its table, which is a path of its own. */
  private static final int MESSAGES_EACH = 6;

  private Rehearsal() {}

  /** Whether every key that was sent arrived. */
  public static boolean succeeds() {
    SecureRandom random = new SecureRandom();
    Instant now = Instant.now();
    try (SakkeMasterKey z =
            SakkeMasterKey.fromSeed(Secret.random(SakkeMasterKey.SEED_OCTETS, random));
        EccsiMasterKey ksak =
            EccsiMasterKey.fromSeed(Secret.random(EccsiMasterKey.SEED_OCTETS, random))) {
      KmsDomain kms =
          new KmsDomain("kms.invalid", new KeyPeriod(86_400, 0), z.publicKey(), ksak.publicKey());
      boolean agreed = true;
      for (int user = 0; user < USERS; user++) {
        String uri = "sip:" + user + "@kms.invalid";
        try (KeySet keys = KeySet.issue(kms.userAt(uri, now), UidForm.RAW, z, ksak, random)) {
          for (int message = 0; message < MESSAGES_EACH; message++) {
            agreed &= exchange(keys, z, message % 2 == 0 ? KeyType.PCK : KeyType.GMK, now, random);
          }
        }
      }
      return agreed;
    } catch (MikeySakkeException e) {
      return false;
    }
  }

  private static boolean exchange(
      KeySet keys, SakkeMasterKey z, KeyType type, Instant now, SecureRandom random)
      throws MikeySakkeException {
    String uri = keys.user().uri();
    KmsDomain kms = keys.user().kms();
    Optional<KeyParameters> about =
        Optional.of(type).filter(KeyType::servesGroups).map(KeyParameters::of);
    try (TransportedKey key = TransportedKey.random(type, random)) {
      IMessage message = IMessage.parse(keys.seal(key, about, uri, kms, now, Quirks.NONE, random));
      byte[] identity = kms.uid(uri, keys.user().periodNumber()).octets();
      try (OpenedMessage opened = keys.open(message, uri, kms, Quirks.NONE);
          Secret byMaster = z.decapsulate(identity, message.sakkeData(), LeadingZeros.KEPT)) {
        return opened.key().sameAs(key) && byMaster.sameAs(key.key());
      }
    }
  }
}
