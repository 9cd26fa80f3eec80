package org.segy.gateway.mcdata;

import org.segy.gateway.hops.Hop;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.hops.Hops;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.PeerData;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.McService;
import org.segy.gateway.sip.SipRequest;

/** How one peer writes a MESSAGE. Both methods may block. */
interface Dialect {
  static Dialect of(Hop hop, Boundary boundary, DataParts parts) {
    return hop.settings().isPlain()
        ? new PlainDialect(hop, boundary, parts.clock())
        : new McDialect(hop, parts);
  }

  /** MCData servers may have PSIs of their own, from which the XML keys are then derived. */
  static Hop openHop(Hops hops, Peer peer, McService service) throws RefusedException {
    HopSettings calls = hops.settings(peer.name());
    PeerData data = peer.data();
    return hops.open(
        peer,
        service == McService.MCPTT
            ? calls
            : calls.withPsis(
                data.psi().orElse(calls.psi()), data.gatewayPsi().orElse(calls.gatewayPsi())));
  }

  Letter read(SipRequest message) throws RefusedException;

  SipRequest write(Letter letter) throws RefusedException;
}
