package org.segy.fuzz;

import java.security.SecureRandom;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiMasterKey;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.IMessageBuilder;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.mikeysakke.mikey.Quirks;
import org.segy.mikeysakke.sakke.SakkeMasterKey;

/** Keys and messages for seeds. The keys are fixed, so that a corpus stays good between runs. */
public final class Examples {
  public static final String USER = "sip:al@police.example";
  public static final String GROUP = "sip:ops@police.example";
  public static final Instant TIME = Instant.parse("2026-01-01T00:00:00Z");
  public static final SecureRandom RANDOM = new SecureRandom();

  private Examples() {}

  public static Secret secret(int octets) {
    byte[] value = new byte[octets];
    new Random(octets).nextBytes(value);
    return Secret.takeFrom(value);
  }

  public static TransportedKey key(KeyType type) {
    return new TransportedKey(
        secret(TransportedKey.OCTETS), new KeyId(type.tag() << 28 | 1), new byte[16]);
  }

  public static KeyParameters parameters() {
    return KeyParameters.of(KeyType.GMK)
        .withActivation(TIME)
        .withExpiry(TIME.plusSeconds(60))
        .withText("Operations")
        .withGroups(List.of(GROUP, "sip:air@police.example"));
  }

  static KmsDomain kms() {
    return new KmsDomain(
        "kms.police.example",
        new KeyPeriod(2_419_200, 0),
        SakkeMasterKey.fromSeed(secret(SakkeMasterKey.SEED_OCTETS)).publicKey(),
        EccsiMasterKey.fromSeed(secret(EccsiMasterKey.SEED_OCTETS)).publicKey());
  }

  static KmsCertificate certificate() {
    return new KmsCertificate(
        kms(),
        Optional.of(TIME),
        Optional.of(TIME.plusSeconds(60)),
        false,
        true,
        List.of("police.example"),
        Optional.of("cert.police.example"),
        Optional.of("police"));
  }

  /** An I_MESSAGE that is sound in form. Its encapsulated key and signature are filler. */
  public static byte[] message(KeyType type, Quirks quirks) throws MikeySakkeException {
    KmsUser user = kms().userAt(USER, TIME);
    byte[] sakke = new byte[273];
    byte[] signature = new byte[129];
    sakke[0] = 4;
    signature[64] = 4;
    IMessageBuilder message =
        new IMessageBuilder(user, user, TIME, key(type), sakke).quirks(quirks);
    return (type == KeyType.GMK ? message.parameters(parameters()) : message.sakkeToSelf(sakke))
        .sign(RANDOM, octets -> signature);
  }
}
