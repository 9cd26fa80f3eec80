package org.segy.gateway.keys;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** How far each peer's clock is from ours, going by the signed time of its latest PCK. */
public final class PeerClocks {
  public static final String METRIC = "segy.peer.clock.offset";

  /** A larger offset is reported, as by the alert rule. */
  public static final Duration TOLERANCE = Duration.ofSeconds(30);

  /** After this a reading says little, since either clock may have been set. */
  private static final Duration LIFE = Duration.ofHours(1);

  private record Reading(Duration ahead, long takenAt) {}

  private final MeterRegistry meters;
  private final Map<String, Reading> latest = new ConcurrentHashMap<>();

  PeerClocks(MeterRegistry meters) {
    this.meters = meters;
  }

  void observe(AuthenticMessage authentic, Instant now) {
    if (authentic.message().keyType().servesGroups()) {
      return; // A group key may have lain in a document for weeks.
    }
    String peer = authentic.from().name();
    Duration ahead = Duration.between(now, authentic.message().time());
    if (latest.put(peer, new Reading(ahead, System.nanoTime())) == null) {
      Gauge.builder(METRIC, () -> secondsAhead(peer))
          .description("How far ahead of the gateway's clock a peer's latest PCK was dated")
          .baseUnit("seconds")
          .tag("peer", peer)
          .register(meters);
    }
  }

  private double secondsAhead(String peer) {
    Reading reading = latest.get(peer);
    return reading == null || System.nanoTime() - reading.takenAt() > LIFE.toNanos()
        ? Double.NaN
        : reading.ahead().toMillis() / 1000.0;
  }
}
