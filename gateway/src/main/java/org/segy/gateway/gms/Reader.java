package org.segy.gateway.gms;

import static org.segy.kms.text.Text.quote;

import java.util.Optional;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.HeaderValue;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.McInfo;

/**
 * Someone who fetches GKTP documents from the gateway.
 *
 * @param id what the keys are encrypted to: a user, a server, or a GMS's constituent group
 * @param peer the name of the peer that it belongs to
 */
record Reader(Role role, String id, String peer) {
  /** The three kinds that TS 24.481 7.7.12 has rules for. */
  enum Role {
    MEMBER,
    MC_SERVER,
    GMS
  }

  /** Reads who asks, from a SUBSCRIBE whose peer has been authenticated. */
  static Reader of(McInfo info, Headers headers, Hop hop) throws RefusedException {
    Peer peer = hop.peer();
    Optional<String> group = info.get(McInfo.Field.CALLING_GROUP);
    Optional<String> user = info.get(McInfo.Field.CALLING_USER);
    // A header can name a server, but never a user.
    String name =
        user.or(() -> group)
            .or(
                () ->
                    headers.items("P-Asserted-Identity").stream()
                        .findFirst()
                        .map(value -> HeaderValue.parse(value).uri()))
            .orElseThrow(
                () ->
                    new RefusedException(
                        Refusal.UNKNOWN_CALLER, "the SUBSCRIBE names no user, group or server"));
    String id = peer.identityMap().fromPeer(name);
    if (!peer.identities().contains(id)) {
      throw new RefusedException(Refusal.UNKNOWN_CALLER, quote(id) + " does not belong to " + peer);
    }
    boolean server =
        peer.gms().mkfcServers().contains(id)
            || peer.groupServers().contains(id)
            || hop.settings().psi().equals(id);
    if (group.isPresent() && (user.isEmpty() || peer.groupServers().contains(id))) {
      return new Reader(Role.GMS, peer.identityMap().fromPeer(group.get()), peer.name());
    }
    return new Reader(user.isPresent() && !server ? Role.MEMBER : Role.MC_SERVER, id, peer.name());
  }
}
