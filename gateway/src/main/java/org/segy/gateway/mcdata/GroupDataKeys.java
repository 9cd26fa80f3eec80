package org.segy.gateway.mcdata;

import static org.segy.kms.text.Text.quote;

import java.util.Optional;
import java.util.stream.Stream;
import org.segy.gateway.groups.GroupDirectory;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.media.GroupKeys;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;

/**
 * A group's GMKs at one peer. Whether two peers have the same ones was settled when they crossed.
 */
record GroupDataKeys(GroupDirectory directory, GroupRules group, Peer peer, String sender)
    implements DataKeys {

  @Override
  public KeyId take(byte[] keyMessage) throws RefusedException {
    throw new RefusedException(
        Refusal.NOT_A_GROUP_SERVER,
        "a group's key comes from its group server, not with a message");
  }

  /** The standard has the GMK-ID here, but some senders write their GUK-ID. */
  @Override
  public TransportedKey find(KeyId id) throws RefusedException {
    GroupKeys live = live();
    String name = peer.identityMap().toPeer(sender);
    Stream<TransportedKey> held =
        directory.state().keys(group, peer).stream()
            .flatMap(key -> Stream.ofNullable(live.find(key.key().id().value())));
    return Optional.ofNullable(live.find(id.value()))
        .or(
            () ->
                Stream.concat(Stream.ofNullable(live.current()), held)
                    .filter(key -> key.csbIdFor(name).equals(id))
                    .findFirst())
        .map(key -> new TransportedKey(key.key(), id, key.rand()))
        .orElseThrow(() -> DataKeys.unknown(id, peer));
  }

  @Override
  public Optional<TransportedKey> common(Optional<KeyId> used) {
    return current();
  }

  @Override
  public Chosen choose(Optional<TransportedKey> common) throws RefusedException {
    return new Chosen(
        current()
            .orElseThrow(
                () ->
                    new RefusedException(
                        Refusal.NO_GROUP_KEY, quote(group.id()) + " has no live GMK at " + peer)),
        Optional.empty());
  }

  private Optional<TransportedKey> current() {
    return Optional.ofNullable(live().current()).map(TransportedKey::copy);
  }

  private GroupKeys live() {
    return directory.keys(group.id(), peer.name());
  }
}
