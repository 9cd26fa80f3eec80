package org.segy.mikeysakke.mikey;

import java.security.SecureRandom;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiMasterKey;
import org.segy.mikeysakke.eccsi.EccsiSigningKey;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.sakke.LeadingZeros;
import org.segy.mikeysakke.sakke.SakkeMasterKey;
import org.segy.mikeysakke.sakke.SakkeReceiverKey;

/**
 * One user's private keys for one key period, for a program that holds them itself. Closing it
 * erases them.
 *
 * @param form how the user's own KMS treats UIDs
 */
public record KeySet(
    KmsUser user, UidForm form, SakkeReceiverKey receiverKey, EccsiSigningKey signingKey)
    implements AutoCloseable {

  /** Issues keys as a KMS does, for a program that holds the master keys of the user's KMS. */
  public static KeySet issue(
      KmsUser user, UidForm form, SakkeMasterKey z, EccsiMasterKey ksak, SecureRandom random) {
    byte[] identity = form.identity(user.uid());
    try (Secret seed = Secret.random(EccsiMasterKey.SEED_OCTETS, random)) {
      return new KeySet(
          user,
          form,
          z.issue(identity, user.kms().encryptionKey()),
          ksak.issue(identity, seed, user.kms().authenticationKey()));
    }
  }

  /** Validates the keys that a KMS issued, and so finds the form of UID that it uses. */
  public static KeySet decode(KmsUser user, Secret rsk, Secret ssk, byte[] pvt)
      throws MikeySakkeException {
    Attempts attempts = new Attempts(Defect.BAD_KEY);
    for (UidForm form : UidForm.values()) {
      byte[] identity = form.identity(user.uid());
      EccsiSigningKey signingKey;
      try {
        signingKey = EccsiSigningKey.decode(ssk, pvt, identity, user.kms().authenticationKey());
      } catch (MikeySakkeException e) {
        attempts.failed(e);
        continue;
      }
      try {
        SakkeReceiverKey receiverKey =
            SakkeReceiverKey.decode(rsk, identity, user.kms().encryptionKey());
        return new KeySet(user, form, receiverKey, signingKey);
      } catch (MikeySakkeException e) {
        signingKey.close();
        throw e;
      }
    }
    throw attempts.firstFailureOr("the keys fit no form of UID");
  }

  /**
   * Makes a message that carries a key from this user to another.
   *
   * @param time the timestamp, which belongs in this key set's period
   * @param quirks those of the responder's equipment and KMS
   */
  public byte[] seal(
      TransportedKey key,
      Optional<KeyParameters> parameters,
      String responderUri,
      KmsDomain responderKms,
      Instant time,
      Quirks quirks,
      SecureRandom random)
      throws MikeySakkeException {
    KmsUser responder = responderKms.userAt(responderUri, time);
    byte[] identity = quirks.uidForm().identity(responder.uid());
    byte[] sakkeData = responderKms.encryptionKey().encapsulate(identity, key.key());
    IMessageBuilder builder = new IMessageBuilder(user, responder, time, key, sakkeData);
    parameters.ifPresent(builder::parameters);
    return builder.quirks(quirks).sign(random, message -> signingKey.sign(message, random));
  }

  /**
   * Verifies that a message is from the expected initiator, and opens it.
   *
   * @param quirks those of the initiator's equipment and KMS
   */
  public OpenedMessage open(
      IMessage message, String initiatorUri, KmsDomain initiatorKms, Quirks quirks)
      throws MikeySakkeException {
    Set<Quirk> needed = message.verify(initiatorUri, initiatorKms, quirks);
    return message.open(user.uri(), user.kms(), quirks, this::decapsulate).alsoNeeding(needed);
  }

  private Secret decapsulate(KmsUser responder, byte[] sakkeData, LeadingZeros zeros)
      throws MikeySakkeException {
    if (responder.periodNumber() != user.periodNumber()) {
      throw new MikeySakkeException(
          Defect.BAD_ENCAPSULATION,
          "the message is of key period "
              + responder.periodNumber()
              + ", and the keys are of "
              + user.periodNumber());
    }
    return receiverKey.decapsulate(sakkeData, zeros);
  }

  @Override
  public void close() {
    receiverKey.close();
    signingKey.close();
  }

  @Override
  public String toString() {
    return "keys of " + user;
  }
}
