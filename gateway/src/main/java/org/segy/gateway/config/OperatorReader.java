package org.segy.gateway.config;

import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.PeerTls;

/** Reads {@code operators}: whose TLS clients may see the status page. */
final class OperatorReader {
  private OperatorReader() {}

  static Boundary addTo(Boundary boundary, Setting operators) {
    PeerTls trust = PeerReader.tls(operators);
    for (Peer peer : boundary.peers()) {
      if (peer.tls().filter(trust::overlaps).isPresent()) {
        throw operators.error(
            "cannot be told apart from "
                + peer
                + ", which has the same trust; give each its names");
      }
    }
    return boundary.withOperators(trust);
  }
}
