package org.segy.gateway.audit;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.AuditTable;
import org.segy.gateway.store.Store;
import org.segy.gateway.store.Transaction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes the audit log. A result may leave the gateway only after its record is on disk. */
public final class AuditLog {
  private static final Logger log = LoggerFactory.getLogger(AuditLog.class);

  private final Store store;
  private final String node;
  private final Clock clock;
  private final MeterRegistry meters;
  private final Counter failures;
  private final Backlog backlog;
  private final Map<Shed, Long> shed = new ConcurrentHashMap<>();

  private final RecentRefusals recent = new RecentRefusals();

  private record Shed(String event, String peer, Refusal reason) {}

  public AuditLog(Store store, String node, Clock clock, MeterRegistry meters) {
    this.store = store;
    this.node = node;
    this.clock = clock;
    this.meters = meters;
    this.backlog = new Backlog(meters);
    this.failures =
        Counter.builder("segy.audit.failures")
            .description("Attempts to write audit records that failed")
            .register(meters);
  }

  /** Blocks until the record is on disk. If it throws, the caller must refuse the request. */
  public void record(AuditEvent event) throws RefusedException {
    record(List.of(event), transaction -> {});
  }

  /** Makes a change to the store and records it, both or neither. */
  public void record(List<AuditEvent> events, Store.Change change) throws RefusedException {
    try {
      store.write(
          transaction -> {
            change.run(transaction);
            append(transaction, events);
          });
    } catch (RefusedException e) {
      if (e.reason() == Refusal.STORE_UNAVAILABLE) {
        failures.increment();
      }
      throw e;
    }
  }

  /**
   * As {@link #record(List, Store.Change)}, but a store that fails does not stop an emergency. An
   * alarm is raised instead, and the change and its records are written when the store is back.
   *
   * @throws RefusedException only if the change itself refuses, as for a replay
   */
  public void recordEmergency(List<AuditEvent> events, Store.Change change)
      throws RefusedException {
    try {
      // A store that is known to be away is not waited for again.
      if (store.isWritable()) {
        record(events, change);
        return;
      }
    } catch (RefusedException e) {
      if (e.reason() != Refusal.STORE_UNAVAILABLE) {
        throw e;
      }
    }
    if (!backlog.add(new Backlog.Entry(annotate(events, "occurred", clock.instant()), change))) {
      events.forEach(event -> defer(new Shed("audit-backlog", event.peer(), Refusal.BUSY), 1));
    }
  }

  private void recordLate(Backlog.Entry entry) throws RefusedException {
    try {
      record(entry.events(), entry.change());
    } catch (RefusedException e) {
      if (e.reason() == Refusal.STORE_UNAVAILABLE) {
        throw e;
      }
      record(annotate(entry.events(), "would_have_refused", e.reason().label()), transaction -> {});
    }
  }

  private static List<AuditEvent> annotate(List<AuditEvent> events, String fact, Object value) {
    return events.stream().map(event -> event.with(fact, value)).toList();
  }

  /** Counts and records a refusal. The refusal stands even if it cannot be written down. */
  public void refused(AuditEvent attempt, RefusedException refusal) {
    count(attempt, refusal.reason(), refusal.getMessage());
    log.atInfo()
        .addKeyValue("request", attempt.name())
        .addKeyValue("peer", attempt.peer())
        .addKeyValue("reason", refusal.reason().label())
        .log("refused {}: {}: {}", attempt.name(), refusal.reason().label(), refusal.getMessage());
    if (refusal.reason() == Refusal.STORE_UNAVAILABLE) {
      defer(new Shed(attempt.name(), attempt.peer(), refusal.reason()), 1);
      return;
    }
    try {
      record(
          attempt.with("refused", refusal.reason().label()).with("detail", refusal.getMessage()));
    } catch (RefusedException e) {
      log.error("a refusal was not audited: {}", e.getMessage());
      defer(new Shed(attempt.name(), attempt.peer(), refusal.reason()), 1);
    }
  }

  /**
   * Counts a request that was turned away unread, without blocking. A record for each would let a
   * flood occupy the disk, so {@link #flush} writes one record for many.
   */
  public void shed(AuditEvent attempt, Refusal reason) {
    shed(attempt, new RefusedException(reason, ""));
  }

  /** The same, with a cause for the status page. */
  public void shed(AuditEvent attempt, RefusedException refusal) {
    count(attempt, refusal.reason(), refusal.getMessage());
    defer(new Shed(attempt.name(), attempt.peer(), refusal.reason()), 1);
  }

  public RecentRefusals recentRefusals() {
    return recent;
  }

  /**
   * Writes what is waiting: emergencies, and refusals that so far have only been counted. After a
   * failure it also tries the store, so that readiness returns without a request.
   */
  public void flush() {
    try {
      if (!store.isWritable()) {
        record(AuditEvent.of("store-recovered"));
      }
      backlog.drain(this::recordLate);
    } catch (RefusedException e) {
      log.debug("the store is still away: {}", e.getMessage());
      return;
    }
    for (Shed kind : List.copyOf(shed.keySet())) {
      Long count = shed.remove(kind);
      if (count == null) {
        continue;
      }
      AuditEvent event = AuditEvent.of(kind.event());
      event = kind.peer().isEmpty() ? event : event.from(kind.peer());
      try {
        record(event.with("refused", kind.reason().label()).with("count", count));
      } catch (RefusedException e) {
        defer(kind, count);
        return;
      }
    }
  }

  private void defer(Shed kind, long count) {
    shed.merge(kind, count, Long::sum);
  }

  void abandonBacklog() {
    backlog.abandon();
  }

  Store store() {
    return store;
  }

  String node() {
    return node;
  }

  void append(Transaction transaction, List<AuditEvent> events) throws RefusedException {
    AuditTable.Row row = AuditTable.last(transaction, node).orElse(AuditChain.origin(node));
    for (AuditEvent event : events) {
      row = AuditChain.next(row, clock.instant(), event);
      AuditTable.add(transaction, row);
    }
  }

  private void count(AuditEvent attempt, Refusal reason, String detail) {
    recent.add(clock.instant(), attempt, reason, detail);
    Counter.builder("segy.refusals")
        .description("Requests refused")
        .tags("request", attempt.name(), "peer", attempt.peer(), "reason", reason.label())
        .register(meters)
        .increment();
  }
}
