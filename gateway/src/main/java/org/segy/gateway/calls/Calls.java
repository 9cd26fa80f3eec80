package org.segy.gateway.calls;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.groups.GroupDirectory;
import org.segy.gateway.hops.Hops;
import org.segy.gateway.media.MediaRelay;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.RateLimits;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.pool.Pool;
import org.segy.gateway.runtime.Chores;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.sip.Exchange;
import org.segy.gateway.sip.SipEndpoint;
import org.segy.gateway.sip.SipResponse;

/**
 * Makes a call of each INVITE and, at the pool's owner, each patch. It keeps them within policy.
 */
public final class Calls {
  /** How many of one peer's INVITEs may wait to be read, so that its flood delays others little. */
  private static final int MAX_UNREAD = 128;

  private static final Duration ROUND = Duration.ofMillis(250);
  private static final Duration STOPPING_TIME = Duration.ofSeconds(3);

  /** The parts of the gateway that calls are built on. */
  public record Parts(
      SipEndpoint sip,
      MediaRelay relay,
      Hops hops,
      Supplier<Boundary> boundary,
      Keyring keyring,
      GroupDirectory groups,
      RateLimits rates,
      Pool pool,
      AuditLog audit,
      MeterRegistry meters) {}

  /** Those that may be emergencies wait apart, so that the peer's own flood leaves them room. */
  private record Pile(String peer, boolean mayBeUrgent) {}

  private final Switchboard board;
  private final Pool pool;
  private final Patches patches;
  private final Set<Call> calls = new HashSet<>();
  private final Map<Pile, Set<Call>> unread = new HashMap<>();
  private final CompletableFuture<Boolean> drained = new CompletableFuture<>();
  private final CompletableFuture<Boolean> quiet = new CompletableFuture<>();
  private int dialled;
  private boolean draining;
  private boolean stopping;

  private Calls(Switchboard board, GroupCalls groupCalls, Pool pool, MeterRegistry meters) {
    this.board = board;
    this.pool = pool;
    this.patches =
        new Patches(patch -> new PatchLine(patch, board, groupCalls, this::newCall, meters));
  }

  /** Handles the endpoint's INVITEs until the resources are closed, which hangs up every call. */
  public static Calls start(
      CallSettings settings, Parts parts, Affiliations affiliations, Resources resources) {
    CallLog log = new CallLog(parts.audit(), parts.meters());
    resources.add((AutoCloseable) log::flush);
    resources
        .add(new Chores("calls"))
        .every(Duration.ofSeconds(1), "audit the ends of calls", log::flush);
    GroupCalls groupCalls =
        new GroupCalls(
            new GroupCalls.Shared(
                parts.boundary(), parts.groups(), affiliations, parts.hops(), parts.sip().loop()));
    Plan.Maker privateCalls = new PrivateCalls(parts.boundary(), parts.hops(), parts.keyring());
    Calls calls =
        new Calls(
            new Switchboard(
                parts.sip(),
                parts.relay(),
                parts.boundary(),
                parts.hops(),
                (from, asked) ->
                    (asked.group().isPresent() ? groupCalls : privateCalls).plan(from, asked),
                parts.rates(),
                new Admission(settings, parts.meters()),
                log,
                Switchboard.Lanes.start(resources)),
            groupCalls,
            parts.pool(),
            parts.meters());
    parts.sip().handle("INVITE", calls::receive);
    parts.sip().loop().after(ROUND, calls::makeRound);
    resources.onClose(calls::stop);
    return calls;
  }

  /**
   * Takes up a new configuration, and ends the calls that it rules out. On the loop only.
   *
   * @param swap puts the new boundary in force. Whoever sees that must find its peers' hops too
   */
  public void follow(CallSettings settings, Runnable swap) {
    board.hops().follow(settings.peers());
    swap.run();
    board.admission().follow(settings);
    List.copyOf(calls).forEach(Call::review);
  }

  /** Urgent calls first, then the newest. On the loop only. */
  public List<LiveCall> list() {
    return calls.stream()
        .flatMap(call -> call.describe().stream())
        .sorted(
            Comparator.comparing((LiveCall call) -> !call.urgent()).thenComparing(LiveCall::age))
        .toList();
  }

  /** Refuses new calls, and waits a while for those that were dialled. A patch never ends. */
  public void drain(Duration longest) {
    board
        .sip()
        .loop()
        .execute(
            () -> {
              draining = true;
              checkDrained();
            });
    quiet.completeOnTimeout(false, longest.toMillis(), TimeUnit.MILLISECONDS).join();
  }

  private void makeRound() {
    if (!stopping) {
      board.sip().loop().after(ROUND, this::makeRound);
      List.copyOf(calls).forEach(Call::review);
      patches.reconcile(
          pool.wasLastOwner() ? board.boundary().get().patches() : Set.of(),
          pool.isOwner() && !draining);
    }
  }

  private void receive(Exchange invite) {
    Pile pile = new Pile(invite.peer(), Marks.mayBeUrgent(invite.request()));
    Set<Call> waiting = unread.computeIfAbsent(pile, key -> new HashSet<>());
    if (draining || waiting.size() >= MAX_UNREAD) {
      RefusedException busy =
          new RefusedException(
              Refusal.BUSY, draining ? "the gateway is stopping" : "too many INVITEs wait");
      board.log().refused(AuditEvent.of("call").from(invite.peer()), busy);
      invite.respond(SipResponse.of(busy.reason()));
      return;
    }
    Call call = newCall(AuditEvent.of("call").from(invite.peer()), ended -> dialled--);
    dialled++;
    waiting.add(call);
    call.accept(invite, board.hops().find(invite.peer()).orElseThrow(), () -> waiting.remove(call));
  }

  private Call newCall(AuditEvent record, Consumer<Call> onFreed) {
    Call call = new Call(board, record, onFreed.andThen(this::forget));
    calls.add(call);
    return call;
  }

  private void forget(Call call) {
    calls.remove(call);
    checkDrained();
  }

  private void checkDrained() {
    if (draining && dialled == 0) {
      quiet.complete(true);
    }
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
              draining = true;
              stopping = true;
              List.copyOf(calls).forEach(call -> call.end("shutdown"));
              checkDrained();
            });
    drained.completeOnTimeout(false, STOPPING_TIME.toMillis(), TimeUnit.MILLISECONDS).join();
  }
}
