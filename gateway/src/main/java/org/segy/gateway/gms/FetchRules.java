package org.segy.gateway.gms;

import static org.segy.kms.text.Text.quote;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.groups.GroupState;
import org.segy.gateway.groups.Groups;
import org.segy.gateway.groups.Rulebook;
import org.segy.gateway.groups.documents.XcapPath;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.policy.Service;
import org.segy.mikeysakke.keys.KeyType;

/** Who may fetch which part of a GKTP document (TS 24.481 7.7.12). */
final class FetchRules {
  private FetchRules() {}

  /** The keys for a reader, those of each kind in the order of their activation. */
  static List<Offer> offers(GroupState state, Reader reader, XcapPath path)
      throws RefusedException {
    Rulebook rulebook = state.rulebook();
    Peer peer = rulebook.boundary().peer(reader.peer());
    GroupRules group = rulebook.rules(peer.identityMap().fromPeer(path.group()));
    requireFarSide(rulebook, group, peer);
    requireEntitled(rulebook, group, reader, peer);
    List<Offer> offers = new ArrayList<>(own(state, group, peer));
    for (GroupRules temporary : rulebook.temporariesOf(group.id())) {
      // The constituent's GMS signs these as itself (TS 33.180 7.3.3.3).
      state.keys(temporary, peer).stream()
          .filter(
              held -> held.stored().isRevoked() || !(group.isDisabled() || temporary.isDisabled()))
          .forEach(
              held ->
                  offers.add(new Offer(held, Optional.of(temporary.id()), group.groupServer())));
    }
    boolean onlyMkfcs = reader.role() == Reader.Role.MC_SERVER || path.selectsOnlyMkfcs();
    offers.removeIf(offer -> offer.type() == KeyType.GMK ? onlyMkfcs : path.selectsOnlyGmks());
    if (reader.role() != Reader.Role.MC_SERVER) {
      offers.removeIf(offer -> rulebook.groupClosedTo(reader.id(), offer.stored()).isPresent());
    }
    return offers;
  }

  /** A disabled group hands out nothing but revocations. */
  static List<Offer> own(GroupState state, GroupRules group, Peer peer) {
    return state.keys(group, peer).stream()
        .filter(held -> held.stored().isRevoked() || !group.isDisabled())
        .map(held -> new Offer(held, Optional.empty(), held.stored().signer()))
        .toList();
  }

  private static void requireFarSide(Rulebook rulebook, GroupRules group, Peer peer)
      throws RefusedException {
    if (group.home().is(peer)) {
      throw new RefusedException(
          Refusal.NOT_ENTITLED,
          quote(group.id()) + " is homed on " + peer + ", so the gateway is not its GMS there");
    } else if (!peer.usesMikeySakke()) {
      throw new RefusedException(
          Refusal.KEYS_NOT_SHARED, peer + " is a legacy peer, and is never given MC keys");
    }
    rulebook.boundary().route(group.home(), peer, Service.GROUP_KEY);
    if (group.lacksDocument()) {
      throw Groups.disabled(group);
    }
  }

  private static void requireEntitled(Rulebook rulebook, GroupRules group, Reader reader, Peer peer)
      throws RefusedException {
    String id = reader.id();
    boolean entitled =
        switch (reader.role()) {
          case MEMBER -> group.lists(id) && rulebook.find(id).isEmpty();
          case MC_SERVER -> peer.gms().mkfcServers().contains(id);
          case GMS -> group.constituents().contains(id) && rulebook.rules(id).home().is(peer);
        };
    if (!entitled) {
      String fault =
          switch (reader.role()) {
            case MEMBER -> " is not a member of ";
            case MC_SERVER ->
                " is not among the gms.mkfc-servers of " + peer + ", and names no member of ";
            case GMS -> " is not " + peer + "'s constituent of a temporary group ";
          };
      throw new RefusedException(Refusal.NOT_ENTITLED, quote(id) + fault + quote(group.id()));
    }
  }
}
