package org.segy.gateway.calls;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.runtime.Workers;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Codec;
import org.segy.gateway.sip.Exchange;
import org.segy.gateway.sip.Session;
import org.segy.gateway.sip.SipRequest;
import org.segy.gateway.sip.SipResponse;

/**
 * One call, as the loop sees it: two sessions, and what each message on one means for the other.
 * Every way out leads through {@link #end}, which frees all that the call holds.
 */
final class Call {
  private static final int MAX_BACKLOG = 8;
  private static final String FAILED = "failed";

  private final Switchboard board;
  private final Consumer<Call> onFreed;

  private final long started = System.nanoTime();
  private final Steps steps;
  private final Resources held = new Resources();

  private final List<Session> callees = new ArrayList<>();
  private final CallRecord record;
  private String from = "";
  private @Nullable Session caller;
  private @Nullable Plan plan;
  private @Nullable Screening admitted;
  private @Nullable Negotiation negotiation;
  private boolean passedOn;

  private boolean ended;

  /** Either {@link #accept} or {@link #place} follows. */
  Call(Switchboard board, AuditEvent start, Consumer<Call> onFreed) {
    this.board = board;
    this.onFreed = onFreed;

    this.steps = new Steps(board.sip().loop());
    this.record = new CallRecord(start);
  }

  /** Calls {@code screened} once the INVITE no longer waits to be read, whatever comes of it. */
  void accept(Exchange exchange, HopSettings peer, Runnable screened) {
    SipRequest invite = exchange.request();
    from = exchange.peer();
    caller = exchange.acceptSession(Dialect.contact(peer, false), new End(true));
    held.onClose(screened);
    step(
        board.lanes().screening(),
        () -> {
          Screening screening = Screening.of(board, from, invite, held, record::note);
          plan = screening.plan();
          record.noteFarPeer(plan.to().name());
          return screening;
        },
        screening -> {
          screened.run();
          boolean controls = plan().invitation().controller() == Invitation.Controller.CALLEE;
          session(true).useContact(Dialect.contact(peer, controls));
          plan().prepare(held, () -> key(screening));
        },
        this::fail);
  }

  /**
   * Makes a call that nobody dialled: it rings the caller, and passes the answer on as an offer.
   */
  void place(Peer near, Plan decided, Codec codec) {
    from = near.name();
    plan = decided;
    record.note(decided.invitation());
    record.noteFarPeer(decided.to().name());
    step(
        board.lanes().screening(),
        () -> Screening.of(board, near, decided, held),
        screening -> decided.prepare(held, () -> summon(screening, Terms.of(codec))),
        this::fail);
  }

  private void summon(Screening screening, Terms terms) {
    Consumer<SipResponse> responses =
        response -> {
          if (response.isSuccess()) {
            step(
                board.lanes().ongoing(),
                () -> negotiation().summoned(response, terms),
                agreed -> key(screening),
                this::fail);
          } else if (response.isFinal()) {
            declined(response);
          }
        };
    step(
        board.lanes().ongoing(),
        () -> negotiation(screening).summon(terms),
        invite -> caller = board.sip().invite(from, invite, "", new End(true), responses),
        this::fail);
  }

  private void key(Screening screening) {
    admitted = screening;
    step(
        keyLane(),
        () -> {
          Map<String, SipRequest> invites = negotiation(screening).invite();
          passedOn = true;
          return invites;
        },
        invites -> {
          invites.forEach((callee, invite) -> ring(screening.far(), callee, invite));
          board.log().passedOn(Duration.ofNanos(System.nanoTime() - started));
        },
        this::fail);
  }

  private void ring(Hop far, String callee, SipRequest invite) {
    boolean controls = plan().invitation().controller() == Invitation.Controller.CALLER;
    Branch branch = new Branch(callee);
    branch.session =
        board
            .sip()
            .invite(
                far.peer().name(),
                invite,
                Dialect.contact(far.settings(), controls),
                new End(false),
                branch);
    callees.add(branch.session);
  }

  /** The INVITE to one callee. The first to answer gets the call. */
  private final class Branch implements Consumer<SipResponse> {
    private final String callee;
    private @Nullable Session session;

    Branch(String callee) {
      this.callee = callee;
    }

    @Override
    public void accept(SipResponse response) {
      Session own = Objects.requireNonNull(session);
      if (response.isSuccess()) {
        callees.stream().filter(other -> other != own).forEach(other -> other.hangUp(Body.NONE));
        callees.retainAll(List.of(own));
        passBack(plan().keyInAnswer() ? keyLane() : board.lanes().ongoing(), response);
      } else if (!response.isFinal()) {
        if (steps.backlog() < MAX_BACKLOG) {
          passBack(board.lanes().ongoing(), response);
        }
      } else if (callees.remove(own) && callees.isEmpty()) {
        session(true).respond(FarRefusal.relay(response));
        declined(response);
      }
    }

    private void passBack(Workers lane, SipResponse response) {
      step(
          lane,
          () -> negotiation().answer(callee, response),
          answer -> {
            session(true).respond(answer);
            if (answer.isFinal()) {
              record.noteAnswer();
            }
          },
          Call.this::fail);
    }
  }

  /** What happens in the session with the caller, or with the callee. */
  private final class End implements Session.Listener {
    private final boolean isCaller;

    End(boolean isCaller) {
      this.isCaller = isCaller;
    }

    @Override
    public void renegotiated(SipRequest request) {
      if (isCaller && !record.isAnswered()) {
        session(true).respond(SipResponse.of(491)); // It was rung, and the callee is yet to answer.
        return;
      }
      step(
          board.lanes().ongoing(),
          () -> negotiation().reoffer(negotiation().side(isCaller), request),
          offer -> session(!isCaller).renegotiate(offer.headers(), offer.body(), this::conclude),
          refusal -> session(isCaller).respond(SipResponse.of(refusal.reason())));
    }

    private void conclude(SipResponse response) {
      if (!response.isSuccess()) {
        session(isCaller).respond(FarRefusal.relay(response));
        return;
      }
      // The other peer has committed to its answer, so if that will not do there is no way back.
      step(
          board.lanes().ongoing(),
          () -> negotiation().reanswer(negotiation().side(!isCaller), response),
          answer -> session(isCaller).respond(answer),
          Call.this::fail);
    }

    @Override
    public Body description() {
      return negotiation().side(isCaller).description();
    }

    @Override
    public void answered(Body answer) {
      if (steps.backlog() < MAX_BACKLOG) {
        step(
            board.lanes().ongoing(),
            () -> negotiation().refreshed(negotiation().side(isCaller), answer),
            side -> {},
            Call.this::fail);
      }
    }

    @Override
    public void ended(Session.Ending ending) {
      end(
          switch (ending) {
            case HUNG_UP -> "completed";
            case CANCELLED -> "cancelled";
            case LOST -> "lost";
          });
    }
  }

  /** A refusal is audited on the worker, before it is sent. */
  private <T> void step(
      Workers lane, Workers.Task<T> work, Consumer<T> done, Consumer<RefusedException> refused) {
    Workers.Task<T> audited =
        () -> {
          try {
            return work.run();
          } catch (RefusedException | RuntimeException e) {
            RefusedException refusal = Steps.refusal(e);
            if (refusal.reason() != Refusal.BUSY) {
              board.log().refused(record.facts(), refusal);
            }
            throw refusal;
          }
        };
    steps.run(
        lane,
        audited,
        done,
        refusal -> {
          if (refusal.reason() == Refusal.BUSY) {
            board
                .log()
                .refused(record.facts(), refusal); // With a full queue there is no worker to do it.
          }
          refused.accept(refusal);
        });
  }

  private void declined(SipResponse response) {
    record.noteRefusal(response);
    end(response.status() == 408 || response.status() == 503 ? "unreachable" : "declined");
  }

  /** Ends a call that policy no longer allows. */
  void review() {
    try {
      if (admitted != null && !callees.isEmpty() && !ended) {
        admitted.review(board);
        plan().review();
      }
    } catch (RefusedException e) {
      board.log().refusedLater(record.facts(), e);
      if (!record.isAnswered()) {
        session(true).respond(SipResponse.of(e.reason()));
      }
      end("barred");
    }
  }

  /** Empty until it has been admitted. */
  Optional<LiveCall> describe() {
    return Optional.ofNullable(admitted)
        .filter(unused -> !ended)
        .map(
            screening ->
                LiveCall.of(
                    screening, record.isAnswered(), Duration.ofNanos(System.nanoTime() - started)));
  }

  /** Asks both peers whether they still know the call. */
  void refresh() {
    if (isAnswered()) {
      session(true).refresh();
      session(false).refresh();
    }
  }

  boolean isAnswered() {
    return record.isAnswered() && !ended;
  }

  /** The time since it was answered. */
  Duration length() {
    return record.length();
  }

  private void fail(RefusedException refusal) {
    try {
      explain(refusal);
    } finally {
      end(FAILED);
    }
  }

  private void explain(RefusedException refusal) {
    SipResponse response = SipResponse.of(refusal.reason());
    if (negotiation != null) {
      response = response.with(negotiation.redirect());
      Body reason = negotiation.releaseReason(refusal.reason());
      callees.forEach(callee -> callee.hangUp(reason));
    }
    if (!record.isAnswered() && caller != null) {
      caller.respond(response);
    }
  }

  /** Ends both sessions, and frees the ports and keys once no step is using them. */
  void end(String outcome) {
    if (ended) {
      return;
    }
    ended = true;
    if (caller != null) {
      caller.hangUp(Body.NONE);
    }
    callees.forEach(callee -> callee.hangUp(Body.NONE));
    steps.finish(
        () -> {
          held.close();
          if (passedOn) {
            board.log().ended(record.end(), from, plan().to().name(), outcome);
          } else if (plan != null && !outcome.equals(FAILED)) {
            board.log().later(record.abandoned(outcome));
          }
          onFreed.accept(this);
        });
  }

  private Workers keyLane() {
    boolean urgent = plan().invitation().marks().isUrgent();
    return (urgent ? board.lanes().urgent() : board.lanes().ordinary()).shareOf(from);
  }

  private Session session(boolean ofCaller) {
    return ofCaller ? Objects.requireNonNull(caller) : callees.get(0);
  }

  private Plan plan() {
    return Objects.requireNonNull(plan);
  }

  /** Takes the call's ports, the first time. */
  private Negotiation negotiation(Screening screening) throws RefusedException {
    if (negotiation == null) {
      negotiation = new Negotiation(board, screening, record.facts(), held);
    }
    return negotiation;
  }

  private Negotiation negotiation() {
    return Objects.requireNonNull(negotiation);
  }
}
