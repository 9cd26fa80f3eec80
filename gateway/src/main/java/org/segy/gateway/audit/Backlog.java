package org.segy.gateway.audit;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.Store;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The records of emergencies that went ahead while the store could not be written. */
final class Backlog {
  private static final Logger log = LoggerFactory.getLogger(AuditLog.class);
  private static final int CAPACITY = 10_000;

  private final BlockingQueue<Entry> entries = new LinkedBlockingQueue<>(CAPACITY);
  private final Counter alarms;

  record Entry(List<AuditEvent> events, Store.Change change) {}

  /** Writes one entry, or refuses because the store is still away. */
  interface Writer {
    void write(Entry entry) throws RefusedException;
  }

  Backlog(MeterRegistry meters) {
    this.alarms =
        Counter.builder("segy.audit.deferred")
            .description("Emergencies that went ahead before their audit record could be written")
            .register(meters);
    Gauge.builder("segy.audit.backlog", entries::size)
        .description("Those of them whose record is still only in memory")
        .register(meters);
  }

  /** Raises the alarm. The log gets the facts too, as a crash would lose the entry. */
  boolean add(Entry entry) {
    alarms.increment();
    log.error("an emergency proceeds before it could be audited: {}", entry.events());
    return entries.offer(entry);
  }

  synchronized void drain(Writer writer) throws RefusedException {
    for (Entry entry = entries.peek(); entry != null; entry = entries.peek()) {
      writer.write(entry);
      entries.remove();
    }
  }

  void abandon() {
    if (!entries.isEmpty()) {
      log.error("{} emergencies were never audited; this log is their only record", entries.size());
    }
  }
}
