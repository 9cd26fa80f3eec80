package org.segy.gateway.calls;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** The caps on calls, with room above them for emergencies. Thread-safe. */
final class Admission {
  private static final int PORTS_PER_CALL = 6;

  /** One call's worth of ports in this many is kept for emergencies. */
  private static final int EMERGENCY_SHARE = 20;

  private final int ordinaryCapacity;
  private final Map<String, Integer> byPeer = new HashMap<>();
  private final MultiGauge peerGauges;
  private int total;

  Admission(CallSettings settings, MeterRegistry meters) {
    int capacity =
        (settings.media().lastPort() - settings.media().firstPort() + 1) / PORTS_PER_CALL;
    ordinaryCapacity = capacity < 2 ? 1 : capacity - Math.max(1, capacity / EMERGENCY_SHARE);
    Gauge.builder("segy.calls.active", this::total)
        .description("Calls that hold ports or keys")
        .register(meters);
    peerGauges =
        MultiGauge.builder("segy.peer.calls")
            .description("Calls that a peer takes part in")
            .register(meters);
    follow(settings);
  }

  void follow(CallSettings settings) {
    peerGauges.register(
        settings.peers().keySet().stream()
            .map(peer -> MultiGauge.Row.of(Tags.of("peer", peer), () -> count(peer)))
            .toList());
  }

  /** Counts a call between peers, and returns what ends that. */
  synchronized Runnable admit(List<HopSettings> peers, boolean urgent) throws RefusedException {
    if (!urgent && total >= ordinaryCapacity) {
      throw new RefusedException(
          Refusal.TOO_MANY_CALLS, "the media ports that are left are kept for emergencies");
    }
    for (HopSettings peer : peers) {
      if (count(peer.sip().name()) >= peer.maxCalls() + (urgent ? peer.emergencyCalls() : 0)) {
        throw new RefusedException(
            Refusal.TOO_MANY_CALLS, peer.sip().name() + " is at its max-calls");
      }
    }
    add(peers, 1);
    return () -> add(peers, -1);
  }

  private synchronized void add(List<HopSettings> peers, int calls) {
    peers.forEach(peer -> byPeer.merge(peer.sip().name(), calls, Integer::sum));
    total += calls;
  }

  private synchronized int count(String peer) {
    return byPeer.getOrDefault(peer, 0);
  }

  private synchronized int total() {
    return total;
  }
}
