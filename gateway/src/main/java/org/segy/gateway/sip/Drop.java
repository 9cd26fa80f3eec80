package org.segy.gateway.sip;

import io.micrometer.core.instrument.MeterRegistry;
import java.util.Locale;

/** Why a message or a connection never reached a handler. */
enum Drop {
  UNKNOWN_SOURCE,
  TLS_HANDSHAKE,
  MALFORMED,
  OVERSIZED,
  OVERLOAD,
  STRAY_RESPONSE;

  void count(MeterRegistry meters) {
    meters
        .counter("segy.sip.dropped", "reason", name().toLowerCase(Locale.ROOT).replace('_', '-'))
        .increment();
  }
}
