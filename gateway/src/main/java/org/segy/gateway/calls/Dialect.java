package org.segy.gateway.calls;

import java.util.List;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.McInfo;
import org.segy.gateway.signalling.McService;
import org.segy.gateway.sip.SipRequest;

/** How one peer says things in SIP. It translates the peer's names to and from MC service IDs. */
interface Dialect {
  /** The headers and body of a message for the peer. */
  record Content(Headers headers, Body body) {}

  static Dialect of(Hop hop, Boundary boundary) {
    return switch (hop.settings().signalling()) {
      case MC -> new McDialect(hop);
      case PLAIN -> new PlainDialect(hop, boundary);
    };
  }

  /** The parameters of the gateway's Contact. */
  static String contact(HopSettings peer, boolean asController) {
    return switch (peer.signalling()) {
      case MC -> McService.MCPTT.featureTags() + (asController ? ";isfocus" : "");
      case PLAIN -> "";
    };
  }

  boolean hasFloorControl();

  Invitation read(SipRequest invite, List<Body> parts) throws RefusedException;

  Marks marks(Headers headers, List<Body> parts) throws RefusedException;

  /** The INVITE for one of an invitation's callees. */
  SipRequest invite(Invitation invitation, String callee, Body sdp) throws RefusedException;

  /**
   * A later message of the call.
   *
   * @param details for a peer that understands them, with identities as it knows them
   */
  Content write(Marks marks, McInfo details, List<Body> parts);
}
