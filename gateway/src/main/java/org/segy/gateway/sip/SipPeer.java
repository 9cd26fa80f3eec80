package org.segy.gateway.sip;

import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * How to reach a peer. A peer with a UDP or TCP address is known by that source address; over TLS
 * only a certificate counts.
 *
 * @param addresses in order of preference. Nothing that the peer sends can add to them.
 * @param localAddress the only address of the gateway that the peer uses
 * @param probeInterval between OPTIONS probes of each address; zero for none
 * @param sessionInterval the longest time between refreshes of a call (RFC 4028)
 */
public record SipPeer(
    String name,
    List<SipAddress> addresses,
    Optional<InetAddress> localAddress,
    Duration probeInterval,
    Duration sessionInterval) {
  public SipPeer {
    addresses = List.copyOf(addresses);
  }

  /**
   * The local end for one of the peer's addresses. UDP and TCP go together (RFC 3261 18.2.1), so a
   * listener for either provides for the other.
   */
  public Optional<SipAddress> localEnd(SipAddress remote, List<SipAddress> listeners) {
    boolean tls = remote.transport() == Transport.TLS;
    List<SipAddress> usable =
        listeners.stream()
            .filter(local -> tls == (local.transport() == Transport.TLS))
            .filter(local -> uses(local) && (remote.ip().isEmpty() || isV6(local) == isV6(remote)))
            .toList();
    return usable.stream()
        .filter(local -> local.transport() == remote.transport())
        .findFirst()
        .or(() -> usable.stream().findFirst())
        .map(local -> new SipAddress(local.host(), local.port(), remote.transport()));
  }

  /** Whether UDP or TCP from a host counts as this peer's. */
  boolean isKnownBy(String host) {
    return addresses.stream()
        .anyMatch(known -> known.transport() != Transport.TLS && known.host().equals(host));
  }

  boolean uses(SipAddress local) {
    return localAddress.isEmpty() || localAddress.equals(local.ip());
  }

  private static boolean isV6(SipAddress address) {
    return address.host().startsWith("[");
  }
}
