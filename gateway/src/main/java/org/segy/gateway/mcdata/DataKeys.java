package org.segy.gateway.mcdata;

import java.util.Optional;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.store.DataKeyTable;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;

/** The end-to-end keys of one conversation at one MC peer. Every method may block. */
interface DataKeys {
  String KEY_MESSAGE_TYPE = "application/mikey";

  /** A key to send under, and the I_MESSAGE that the recipient may need for it. */
  record Chosen(TransportedKey key, Optional<Body> keyMessage) implements AutoCloseable {
    @Override
    public void close() {
      key.close();
    }
  }

  /** Empty for a peer, or a group, whose payloads are in clear. */
  static Optional<DataKeys> at(Peer peer, HopSettings hop, Passage passage, DataParts parts) {
    Address address = passage.address();
    if (!peer.usesMikeySakke() || hop.isPlain()) {
      return Optional.empty();
    } else if (passage.group().isPresent()) {
      return passage
          .group()
          .filter(GroupRules::protectsMedia)
          .map(group -> new GroupDataKeys(parts.groups(), group, peer, address.sender()));
    }
    DataKeyTable.Pair pair =
        peer.is(passage.from())
            ? new DataKeyTable.Pair(peer.name(), address.sender(), address.addressee())
            : new DataKeyTable.Pair(peer.name(), address.addressee(), address.sender());
    return Optional.of(new PairKeys(parts, passage, peer, pair));
  }

  /** Keeps the key in an I_MESSAGE from the peer, and gives its ID. */
  KeyId take(byte[] keyMessage) throws RefusedException;

  /** The key of a payload from the peer. The caller closes it. */
  TransportedKey find(KeyId id) throws RefusedException;

  /**
   * The sender's key, if the recipient may have it too. The caller closes it.
   *
   * @param used what the message has shown of the sender's key
   */
  Optional<TransportedKey> common(Optional<KeyId> used) throws RefusedException;

  /** The key to send to the peer under, given what the sender's side has in {@link #common}. */
  Chosen choose(Optional<TransportedKey> common) throws RefusedException;

  static RefusedException unknown(KeyId id, Peer peer) {
    return new RefusedException(
        Refusal.UNKNOWN_KEY, "the key " + id + " is not one that " + peer + " may use here");
  }
}
