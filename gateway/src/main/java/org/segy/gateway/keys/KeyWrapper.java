package org.segy.gateway.keys;

import static org.segy.kms.text.Text.quote;

import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntConsumer;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.AllCores;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.mikey.IMessageBuilder;
import org.segy.mikeysakke.mikey.KeyParameters;

/**
 * Adds a peer's protection to a key. Every I_MESSAGE that leaves the gateway is made here, so this
 * is where the Security Gateway bit is set. The caller has checked policy, and audits.
 */
public final class KeyWrapper {
  /** Enough to share the cost of an inversion, and few enough to keep every core busy. */
  private static final int BATCH = 32;

  private final PseudoKms kms;
  private final AllCores cores;
  private final SecureRandom random = new SecureRandom();

  /** A recipient, and where its message goes in the result. */
  private record Slot(int index, Peer peer, KmsUser user) {}

  public KeyWrapper(PseudoKms kms, AllCores cores) {
    this.kms = kms;
    this.cores = cores;
  }

  public byte[] wrap(Parcel parcel, Recipient recipient) throws RefusedException {
    return wrapAll(parcel, List.of(recipient), done -> {}).get(0);
  }

  /**
   * Makes one message for each recipient, in their order, on all cores.
   *
   * @param progress told, from any thread, how many more messages are done
   */
  public List<byte[]> wrapAll(Parcel parcel, List<Recipient> recipients, IntConsumer progress)
      throws RefusedException {
    byte[][] messages = new byte[recipients.size()][];
    cores.forEach(
        batches(parcel, recipients),
        batch -> {
          wrapBatch(parcel, batch, messages);
          progress.accept(batch.size());
        });
    return List.of(messages);
  }

  /** Splits the recipients into runs that are all under one KMS. */
  private static List<List<Slot>> batches(Parcel parcel, List<Recipient> recipients)
      throws RefusedException {
    Map<KmsDomain, List<Slot>> filling = new LinkedHashMap<>();
    List<List<Slot>> batches = new ArrayList<>();
    for (int index = 0; index < recipients.size(); index++) {
      Peer peer = recipients.get(index).peer();
      if (peer.identities().contains(parcel.signer())) {
        throw new RefusedException(
            Refusal.WRONG_DOMAIN,
            "the gateway does not sign as " + quote(parcel.signer()) + " towards its own " + peer);
      }
      KmsUser user = recipients.get(index).user(parcel.time());
      List<Slot> batch = filling.get(user.kms());
      if (batch == null || batch.size() == BATCH) {
        batch = new ArrayList<>();
        filling.put(user.kms(), batch);
        batches.add(batch);
      }
      batch.add(new Slot(index, peer, user));
    }
    return batches;
  }

  private void wrapBatch(Parcel parcel, List<Slot> batch, byte[][] messages)
      throws RefusedException {
    List<byte[]> identities =
        batch.stream()
            .map(slot -> slot.peer().keying().quirks().uidForm().identity(slot.user().uid()))
            .toList();
    KmsDomain theirs = batch.get(0).user().kms();
    List<byte[]> sakkeData = theirs.encryptionKey().encapsulateAll(identities, parcel.key().key());
    for (int i = 0; i < batch.size(); i++) {
      messages[batch.get(i).index()] = write(parcel, batch.get(i), sakkeData.get(i));
    }
  }

  private byte[] write(Parcel parcel, Slot slot, byte[] sakkeData) throws RefusedException {
    Peer peer = slot.peer();
    KmsDomain ours = kms.signerTowards(peer, parcel.time()).certificate().domain();
    KmsUser signer = ours.userAt(peer.identityMap().toPeer(parcel.signer()), parcel.time());
    IMessageBuilder message =
        new IMessageBuilder(signer, slot.user(), parcel.time(), parcel.key(), sakkeData)
            .quirks(peer.keying().quirks());
    parameters(parcel, peer.identityMap()).ifPresent(message::parameters);
    try {
      return message.sign(random, octets -> kms.sign(signer, peer, octets));
    } catch (MikeySakkeException e) {
      throw new RefusedException(e);
    }
  }

  /** A group key always gets parameters, because they carry the warning. */
  private static Optional<KeyParameters> parameters(Parcel parcel, IdentityMap naming) {
    return parcel
        .parameters()
        .or(
            () ->
                Optional.of(parcel.key().type())
                    .filter(type -> type.servesGroups())
                    .map(KeyParameters::of))
        .map(given -> given.withGroups(given.groups().stream().map(naming::toPeer).toList()))
        .map(KeyParameters::withGatewayBit);
  }
}
