package org.segy.gateway.calls;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.media.MediaRelay;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.RateLimits;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Chores;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.sip.Exchange;
import org.segy.gateway.sip.SipEndpoint;
import org.segy.gateway.sip.SipResponse;

/** Takes each INVITE and makes a call of it. */
public final class Calls {
  /** How many of one peer's INVITEs may wait to be read, so that its flood delays others little. */
  private static final int MAX_UNREAD = 128;

  private static final Duration STOPPING_TIME = Duration.ofSeconds(3);

  /** The parts of the gateway that calls are built on. */
  public record Parts(
      SipEndpoint sip,
      MediaRelay relay,
      Hops hops,
      Supplier<Boundary> boundary,
      Keyring keyring,
      RateLimits rates,
      AuditLog audit,
      MeterRegistry meters) {}

  private final CallSettings settings;
  private final Switchboard board;
  private final Set<Call> calls = new HashSet<>();
  private final Map<String, Set<Call>> unread = new HashMap<>();
  private final CompletableFuture<Boolean> drained = new CompletableFuture<>();
  private boolean stopping;

  private Calls(CallSettings settings, Switchboard board) {
    this.settings = settings;
    this.board = board;
  }

  /** Handles the endpoint's INVITEs until the resources are closed, which hangs up every call. */
  public static void start(CallSettings settings, Parts parts, Resources resources) {
    CallLog log = new CallLog(parts.audit(), parts.meters());
    resources.add((AutoCloseable) log::flush);
    resources
        .add(new Chores("calls"))
        .every(Duration.ofSeconds(1), "audit the ends of calls", log::flush);
    Calls calls =
        new Calls(
            settings,
            new Switchboard(
                parts.sip(),
                parts.relay(),
                parts.boundary(),
                parts.hops(),
                new PrivateCalls(parts.boundary(), parts.hops(), parts.keyring()),
                parts.rates(),
                new Admission(settings, parts.meters()),
                log,
                Switchboard.Lanes.start(resources)));
    parts.sip().handle("INVITE", calls::receive);
    resources.onClose(calls::stop);
  }

  private void receive(Exchange invite) {
    Set<Call> waiting = unread.computeIfAbsent(invite.peer(), peer -> new HashSet<>());
    if (stopping || waiting.size() >= MAX_UNREAD) {
      RefusedException busy = new RefusedException(Refusal.BUSY, "too many INVITEs wait");
      board.log().refused(AuditEvent.of("call").from(invite.peer()), busy);
      invite.respond(SipResponse.of(busy.reason()));
      return;
    }
    Call call =
        new Call(
            board,
            invite,
            Objects.requireNonNull(settings.peers().get(invite.peer())),
            this::forget);
    calls.add(call);
    waiting.add(call);
    call.start(invite.request(), () -> waiting.remove(call));
  }

  private void forget(Call call) {
    calls.remove(call);
    checkDrained();
  }

  private void checkDrained() {
    if (stopping && calls.isEmpty()) {
      drained.complete(true);
    }
  }

  /** A BYE tells each user that the call has gone, where silence would not. */
  private void stop() {
    board
        .sip()
        .loop()
        .execute(
            () -> {
              stopping = true;
              List.copyOf(calls).forEach(call -> call.end("shutdown"));
              checkDrained();
            });
    drained.completeOnTimeout(false, STOPPING_TIME.toMillis(), TimeUnit.MILLISECONDS).join();
  }
}
