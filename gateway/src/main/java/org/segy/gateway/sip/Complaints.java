package org.segy.gateway.sip;

import java.util.concurrent.atomic.AtomicLong;
import org.segy.kms.text.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs one kind of fault for whoever is setting a peer up, but too seldom to fill the log. */
final class Complaints {
  private static final Logger log = LoggerFactory.getLogger(SipEndpoint.class);
  private static final long INTERVAL_NANOS = 10_000_000_000L;

  private final AtomicLong quietUntil = new AtomicLong(System.nanoTime());

  void add(String complaint) {
    long now = System.nanoTime();
    long until = quietUntil.get();
    if (now - until >= 0 && quietUntil.compareAndSet(until, now + INTERVAL_NANOS)) {
      log.warn("{}", Text.printable(complaint));
    }
  }
}
