package org.segy.gateway.config;

import java.util.List;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.segy.gateway.calls.CallSettings;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Dispatcher;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.PeerTls;
import org.segy.gateway.sip.Transport;

/** Reads the TLS clients that are not peers: {@code operators} and {@code dispatcher}. */
final class ClientReader {
  private ClientReader() {}

  static Boundary addTo(Boundary peersOnly, Setting root, CallSettings calls) {
    Boundary boundary =
        root.get("operators")
            .map(operators -> peersOnly.withOperators(distinctTrust(operators, peersOnly)))
            .orElse(peersOnly);
    return root.get("dispatcher")
        .map(dispatcher -> boundary.withDispatcher(dispatcher(dispatcher, boundary, calls)))
        .orElse(boundary);
  }

  private static Dispatcher dispatcher(Setting setting, Boundary boundary, CallSettings calls) {
    if (calls.listeners().stream().noneMatch(at -> at.transport() == Transport.TLS)) {
      throw setting.error("needs a TLS listener in listen.sip");
    }
    List<Setting> peers = setting.require("peers").list();
    for (Setting peer : peers) {
      if (!calls.peers().containsKey(peer.text())) {
        throw peer.expected("one of the SIP peers " + new TreeSet<>(calls.peers().keySet()));
      }
    }
    return new Dispatcher(
        distinctTrust(setting, boundary),
        peers.stream().map(Setting::text).collect(Collectors.toUnmodifiableSet()));
  }

  private static PeerTls distinctTrust(Setting setting, Boundary boundary) {
    PeerTls trust = PeerReader.tls(setting);
    for (Peer peer : boundary.peers()) {
      if (peer.tls().filter(trust::overlaps).isPresent()) {
        throw indistinct(setting, peer.name());
      }
    }
    if (boundary.operators().filter(trust::overlaps).isPresent()) {
      throw indistinct(setting, "operators");
    }
    return trust;
  }

  private static ConfigException indistinct(Setting setting, String other) {
    return setting.error(
        "cannot be told apart from " + other + ", which has the same trust; give each its names");
  }
}
