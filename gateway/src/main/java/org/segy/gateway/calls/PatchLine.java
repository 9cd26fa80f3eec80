package org.segy.gateway.calls;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.calls.Affiliations.Seat;
import org.segy.gateway.policy.Patch;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Backoff;
import org.segy.gateway.signalling.Codec;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One permanent patch: a group call that the gateway makes, and makes again. On the loop only. */
final class PatchLine {
  private static final Logger log = LoggerFactory.getLogger(PatchLine.class);
  private static final int HOPS = 70;

  /** A call that ends sooner counts as a failure, so a peer that hangs up at once is spared. */
  private static final Duration STEADY = Duration.ofSeconds(10);

  private final Patch patch;
  private final Seat seat;
  private final Switchboard board;
  private final GroupCalls groupCalls;
  private final BiFunction<AuditEvent, Consumer<Call>, Call> newCall;
  private final MeterRegistry meters;
  private final Gauge gauge;
  private final Backoff backoff = new Backoff(Duration.ofMillis(500), Duration.ofSeconds(30));
  private @Nullable Call call;
  private @Nullable Refusal obstacle;
  private long dialAt = System.nanoTime();
  private long refreshAt;
  private volatile boolean up;

  /** {@code newCall} takes the start of a call's audit record, and what to do once it has ended. */
  PatchLine(
      Patch patch,
      Switchboard board,
      GroupCalls groupCalls,
      BiFunction<AuditEvent, Consumer<Call>, Call> newCall,
      MeterRegistry meters) {
    this.patch = patch;
    this.seat = new Seat(patch.group(), patch.member());
    this.board = board;
    this.groupCalls = groupCalls;
    this.newCall = newCall;
    this.meters = meters;
    this.gauge =
        Gauge.builder("segy.patch.up", () -> up ? 1 : 0)
            .description("Whether a patch's member is in its group's call")
            .tag("patch", patch.name())
            .register(meters);
  }

  /** Does whatever is due. A member who dialled in, or was invited, is not joined a second time. */
  void tend(boolean mayDial) {
    long now = System.nanoTime();
    report(call == null ? groupCalls.attends(seat) : call.isAnswered());
    if (call == null) {
      if (mayDial && !up && now - dialAt >= 0) {
        dial();
      }
    } else if (now - refreshAt >= 0) {
      refreshAt = now + patch.refresh().toNanos();
      call.refresh();
    }
  }

  private void report(boolean connected) {
    if (connected && !up) {
      log.info("patch {} is up", patch.name());
    } else if (up && !connected) {
      log.warn("patch {} is down", patch.name());
    }
    up = connected;
  }

  /**
   * Policy is asked first, so that nobody is rung in vain. That costs nothing, so needs no pause.
   */
  private void dial() {
    AuditEvent record = AuditEvent.of("call").with("patch", patch.name());
    try {
      Peer peer = board.boundary().get().owner(patch.member());
      record = record.from(peer.name());
      GroupPlan plan = groupCalls.plan(peer, invitation());
      plan.checkKeys();
      obstacle = null;
      refreshAt = System.nanoTime() + patch.refresh().toNanos();
      call = newCall.apply(record, this::ended);
      call.place(
          peer, plan, new Codec(patch.payloadType(), patch.encoding(), patch.formatParameters()));
    } catch (RefusedException e) {
      if (e.reason() != obstacle) {
        obstacle = e.reason();
        log.warn("patch {} waits: {}", patch.name(), e.getMessage());
        board.log().refusedLater(record, e);
      }
    }
  }

  private Invitation invitation() {
    return new Invitation(
        Invitation.CHAT,
        patch.member(),
        List.of(patch.group()),
        Optional.of(Invitation.InGroup.of(patch.group())),
        Invitation.Controller.CALLEE,
        Marks.NONE,
        HOPS);
  }

  private void ended(Call last) {
    if (last.length().compareTo(STEADY) >= 0) {
      backoff.reset();
    }
    call = null;
    dialAt = System.nanoTime() + backoff.next().toNanos();
    report(false);
  }

  /** Hangs up for good. */
  void remove() {
    meters.remove(gauge);
    if (call != null) {
      call.end("unpatched");
    }
  }
}
