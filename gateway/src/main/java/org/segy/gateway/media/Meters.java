package org.segy.gateway.media;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** The relay's metrics, all registered at the start so that a packet only adds to them. */
final class Meters {
  final AtomicInteger ports = new AtomicInteger();
  final AtomicInteger keys = new AtomicInteger();

  private final Map<Traffic, Counter> relayed = new EnumMap<>(Traffic.class);
  private final Map<Outcome, Counter> dropped = new EnumMap<>(Outcome.class);

  Meters(MeterRegistry registry) {
    for (Traffic traffic : Traffic.values()) {
      relayed.put(
          traffic,
          Counter.builder("segy.media.packets.relayed")
              .description("Packets sent to a peer")
              .tag("kind", label(traffic))
              .register(registry));
    }
    for (Outcome reason : EnumSet.complementOf(EnumSet.of(Outcome.OK))) {
      dropped.put(
          reason,
          Counter.builder("segy.media.packets.dropped")
              .description("Packets that did not cross")
              .tag("reason", label(reason))
              .register(registry));
    }
    Gauge.builder("segy.media.ports", ports::get).description("UDP ports open").register(registry);
    Gauge.builder("segy.media.keys", keys::get)
        .description("SRTP master keys in memory")
        .register(registry);
  }

  void relayed(Traffic traffic) {
    increment(relayed, traffic);
  }

  /** Counts a drop, unless the outcome is {@link Outcome#OK}. */
  void count(Outcome outcome) {
    increment(dropped, outcome);
  }

  private static <K> void increment(Map<K, Counter> counters, K key) {
    Counter counter = counters.get(key);
    if (counter != null) {
      counter.increment();
    }
  }

  private static String label(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
