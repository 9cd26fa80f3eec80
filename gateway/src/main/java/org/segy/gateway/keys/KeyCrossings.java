package org.segy.gateway.keys;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import org.segy.mikeysakke.keys.KeyType;

/** The metric of keys that have been re-encrypted. */
public final class KeyCrossings {
  private KeyCrossings() {}

  public static Counter counter(MeterRegistry meters, KeyType type, String from, String to) {
    return Counter.builder("segy.key.crossings")
        .description("Keys re-encrypted, counted for each recipient")
        .tags("type", type.name(), "from", from, "to", to)
        .register(meters);
  }
}
