package org.segy.gateway.mcdata;

import java.util.Optional;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.PeerData;
import org.segy.gateway.policy.Service;

/**
 * The way across the boundary that policy has allowed a message.
 *
 * @param sharesKeys whether a PCK may cross as it is
 */
record Passage(
    Boundary boundary,
    Peer from,
    Peer to,
    Address address,
    Optional<GroupRules> group,
    boolean sharesKeys) {

  Passage reversed() {
    return new Passage(boundary, to, from, address.reversed(), group, false);
  }

  boolean isOneWay() {
    return boundary.findRoute(to, from, Service.DATA).isEmpty();
  }

  /**
   * Whether the gateway signs in the sender's name. A home may pass on anyone's message, so only a
   * signature or the sender's own peer can vouch for a sender.
   */
  boolean vouches(PeerData.When when, boolean verified) {
    String sender = address.sender();
    boolean wanted =
        switch (when) {
          case NEVER -> false;
          case AS_RECEIVED -> verified;
          case ALWAYS -> verified || from.identities().contains(sender);
        };
    return wanted && to.usesMikeySakke() && !to.identities().contains(sender);
  }
}
