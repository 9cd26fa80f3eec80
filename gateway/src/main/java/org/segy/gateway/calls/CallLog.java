package org.segy.gateway.calls;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.Store;

/** The audit records and metrics of calls. Thread-safe. */
final class CallLog {
  private static final int MAX_UNWRITTEN = 20_000;

  private final AuditLog audit;
  private final MeterRegistry meters;
  private final Timer setUp;
  private final BlockingQueue<AuditEvent> unwritten = new LinkedBlockingQueue<>(MAX_UNWRITTEN);

  CallLog(AuditLog audit, MeterRegistry meters) {
    this.audit = audit;
    this.meters = meters;
    this.setUp =
        Timer.builder("segy.call.setup")
            .description("Time from an INVITE's arrival until it is passed on")
            .publishPercentileHistogram()
            .minimumExpectedValue(Duration.ofMillis(1))
            .maximumExpectedValue(Duration.ofSeconds(10))
            .register(meters);
  }

  /** Blocks until the record is on disk. Only an urgent call crosses if that cannot be done. */
  void crossing(AuditEvent event, Store.Change change, Marks marks) throws RefusedException {
    if (marks.isUrgent()) {
      audit.recordEmergency(List.of(event), change);
    } else {
      audit.record(List.of(event), change);
    }
  }

  /** Overload is only counted, and so does not block. Anything else gets a record of its own. */
  void refused(AuditEvent attempt, RefusedException refusal) {
    if (refusal.reason().kind() == Refusal.Kind.OVERLOADED) {
      audit.shed(attempt, refusal);
    } else {
      audit.refused(attempt, refusal);
    }
  }

  /** Never blocks. For a call that policy ends, and a patch that it keeps waiting. */
  void refusedLater(AuditEvent attempt, RefusedException refusal) {
    later(attempt.with("refused", refusal.reason().label()).with("detail", refusal.getMessage()));
  }

  void passedOn(Duration taken) {
    setUp.record(taken);
  }

  /** Never blocks. */
  void ended(AuditEvent event, String from, String to, String outcome) {
    Counter.builder("segy.calls")
        .description("Calls that were passed on, by how they ended")
        .tags("from", from, "to", to, "outcome", outcome)
        .register(meters)
        .increment();
    later(event.from(from).to(to).with("outcome", outcome));
  }

  /** Writes the records that could not wait for the disk. */
  synchronized void flush() throws RefusedException {
    List<AuditEvent> events = new ArrayList<>();
    if (unwritten.drainTo(events) > 0) {
      try {
        audit.record(events, transaction -> {});
      } catch (RefusedException e) {
        events.forEach(this::later);
        throw e;
      }
    }
  }

  /** Never blocks, since a call must be able to end or turn urgent while the store is stalled. */
  void later(AuditEvent event) {
    if (!unwritten.offer(event)) {
      audit.shed(event, Refusal.STORE_UNAVAILABLE);
    }
  }
}
