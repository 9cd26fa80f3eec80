package org.segy.gateway.calls;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.calls.Dialect.Content;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.media.Bridge;
import org.segy.gateway.media.FloorControl.Role;
import org.segy.gateway.media.Leg;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.McInfo;
import org.segy.gateway.signalling.McInfo.Field;
import org.segy.gateway.signalling.Sdp;
import org.segy.gateway.sip.SipRequest;
import org.segy.gateway.sip.SipResponse;

/**
 * Turns each message of a call from one side's form into the other's. Every pairing of peers takes
 * the same path: remove one's protection, audit, add the other's. It may block, so it runs in
 * {@link Steps}.
 */
final class Negotiation {
  private final Switchboard board;
  private final Plan plan;
  private final Side caller;
  private final Side callee;
  private final AuditEvent record;
  private Optional<Sdp> firstOffer;
  private Optional<Terms> summoned = Optional.empty();
  private @Nullable Change change;

  /** An offer on its way from one side to the other. */
  private record Change(Side from, Sdp offer, Terms terms, Marks marks, boolean wantsSdp) {}

  /**
   * Takes the call's ports.
   *
   * @param held takes the ports and keys, to be freed when the call ends
   */
  Negotiation(Switchboard board, Screening screening, AuditEvent record, Resources held)
      throws RefusedException {
    this.board = board;
    this.plan = screening.plan();
    this.firstOffer = screening.offer();
    this.record = record;
    Hop near = screening.near();
    Hop far = screening.far();
    Bridge bridge =
        held.add(
            board
                .relay()
                .open(
                    near.settings().media().localAddress(), far.settings().media().localAddress()));
    this.caller = side(near, far, bridge.a(), true, held);
    this.callee = side(far, near, bridge.b(), false, held);
  }

  private Side side(Hop hop, Hop other, Leg leg, boolean isCaller, Resources held)
      throws RefusedException {
    boolean controls = isCaller == (plan.invitation().controller() == Invitation.Controller.CALLER);
    Side side =
        new Side(
            hop,
            Dialect.of(hop, board.boundary().get()),
            held.add(plan.security(hop, isCaller)),
            leg,
            controls ? Role.PARTICIPANT : Role.SERVER,
            other.peer().identityMap(),
            plan.legRules(hop.peer()));
    side.mark(plan.invitation().marks());
    return side;
  }

  Side side(boolean ofCaller) {
    return ofCaller ? caller : callee;
  }

  /** The INVITE to the caller itself, in a call that nobody dialled. */
  SipRequest summon(Terms terms) throws RefusedException {
    Invitation invitation = plan.invitation();
    caller.serve(invitation.caller());
    return caller
        .dialect()
        .invite(invitation.reversed(), invitation.caller(), caller.offer(terms, Optional.empty()));
  }

  /** Takes the 2xx to {@link #summon}. Its answer then serves as the caller's offer. */
  Terms summoned(SipResponse response, Terms offered) throws RefusedException {
    Sdp answer = Sdp.find(caller.hop().open(response.body())).orElseThrow(Negotiation::noAnswer);
    Terms terms = caller.check(answer).within(offered);
    caller.answered(answer);
    firstOffer = Optional.of(answer);
    summoned = Optional.of(terms);
    return terms;
  }

  private Terms firstTerms() throws RefusedException {
    return summoned.isPresent() ? summoned.get() : caller.check(firstOffer.orElseThrow());
  }

  /** The INVITE for each callee. */
  Map<String, SipRequest> invite() throws RefusedException {
    Invitation invitation = plan.invitation();
    Terms terms = firstTerms();
    caller.serve(invitation.caller());
    Optional<byte[]> key = Optional.empty();
    if (plan.keyInAnswer()) {
      board.log().crossing(record, transaction -> {}, invitation.marks());
    } else {
      key =
          carryKey(
              caller, firstOffer.orElseThrow(), invitation.caller(), invitation.callees().get(0));
    }
    Body sdp = callee.offer(terms, key);
    Map<String, SipRequest> invites = new LinkedHashMap<>();
    for (String id : invitation.callees()) {
      invites.put(
          id, callee.dialect().invite(invitation, id, sdp).withHopsLeft(invitation.hopsLeft() - 1));
    }
    return invites;
  }

  /** Gives the I_MESSAGE for the other side, if it takes one, once the crossing is on record. */
  private Optional<byte[]> carryKey(Side from, Sdp sdp, String initiator, String responder)
      throws RefusedException {
    Optional<MediaSecurity.Received> received = from.security().takeKey(sdp, initiator, responder);
    Optional<byte[]> message =
        other(from)
            .security()
            .giveKey(
                received.filter(key -> plan.sharesKey()).map(MediaSecurity.Received::key),
                initiator,
                responder);
    AuditEvent event =
        received
            .map(
                key ->
                    record
                        .with("key_id", key.key().id())
                        .with("key_shared", plan.sharesKey() && message.isPresent()))
            .orElse(record);
    board
        .log()
        .crossing(
            from == callee ? event.with("answered_by", initiator) : event,
            received.map(MediaSecurity.Received::useOnce).orElse(transaction -> {}),
            plan.invitation().marks());
    return message;
  }

  /** The caller's form of a callee's 18x or 2xx. An answer in an 18x starts early media. */
  SipResponse answer(String answerer, SipResponse response) throws RefusedException {
    List<Body> parts = callee.hop().open(response.body());
    Marks marks = callee.dialect().marks(response.headers(), parts);
    Optional<Sdp> found =
        Sdp.find(parts).or(() -> Optional.of(callee).filter(Side::isAgreed).map(Side::peers));
    if (!response.isFinal() && (found.isEmpty() || plan.keyInAnswer())) {
      return respond(response.status(), caller.dialect().write(marks, McInfo.EMPTY, List.of()));
    }
    Sdp answer = found.orElseThrow(Negotiation::noAnswer);
    Terms terms = callee.check(answer).within(firstTerms());
    Optional<byte[]> key = Optional.empty();
    McInfo details = McInfo.EMPTY;
    if (plan.keyInAnswer()) {
      key = carryKey(callee, answer, answerer, plan.invitation().caller());
      details =
          details.with(Field.CALLED_PARTY, caller.hop().peer().identityMap().toPeer(answerer));
    }
    callee.serve(answerer);
    if (plan.invitation().group().isPresent()
        && plan.invitation().controller() == Invitation.Controller.CALLEE) {
      // The home tells a member who joins of an emergency that is under way.
      callee.mark(marks);
      caller.mark(marks);
    }
    callee.answered(answer);
    if (summoned.isPresent()) {
      return SipResponse.of(response.status()); // The caller has no offer to be answered.
    }
    Body sdp = caller.answer(firstOffer.orElseThrow(), terms, key);
    return respond(
        response.isFinal() ? 200 : response.status(),
        caller.dialect().write(marks, details, List.of(sdp)));
  }

  /** The other side's form of a re-INVITE or UPDATE. With no SDP it asks for the call off hold. */
  Content reoffer(Side from, SipRequest request) throws RefusedException {
    try {
      return translate(from, request);
    } catch (RefusedException e) {
      board.rates().admit(from.hop().peer()); // Or bad offers could fill the audit log at any rate.
      throw e;
    }
  }

  private Content translate(Side from, SipRequest request) throws RefusedException {
    List<Body> parts = from.hop().open(request.body());
    Marks marks = from.dialect().marks(request.headers(), parts);
    plan.checkMarks(from == caller, marks.beyond(from.marks()));
    Optional<Sdp> found = Sdp.find(parts);
    boolean isInvite = request.method().equals("INVITE");
    Sdp offer = found.orElse(from.peers());
    Terms terms = found.isEmpty() && isInvite ? from.check(offer).offHold() : from.check(offer);

    change = new Change(from, offer, terms, marks, found.isPresent() || isInvite);
    Side to = other(from);
    return to.dialect().write(marks, McInfo.EMPTY, List.of(to.offer(terms, Optional.empty())));
  }

  /** The first side's form of the 2xx to {@link #reoffer}. */
  SipResponse reanswer(Side to, SipResponse response) throws RefusedException {
    Change asked = Objects.requireNonNull(change);
    List<Body> parts = to.hop().open(response.body());
    Sdp answer = Sdp.find(parts).orElseThrow(Negotiation::noAnswer);
    Terms terms = to.check(answer).within(asked.terms());
    mark(asked);
    to.answered(answer);
    Body sdp = asked.from().answer(asked.offer(), terms, Optional.empty());
    Marks marks = to.dialect().marks(response.headers(), parts);
    return respond(
        200,
        asked
            .from()
            .dialect()
            .write(marks, McInfo.EMPTY, asked.wantsSdp() ? List.of(sdp) : List.of()));
  }

  private void mark(Change accepted) {
    boolean wasUrgent = caller.isUrgent();
    caller.mark(accepted.marks());
    callee.mark(accepted.marks());
    if (caller.isUrgent() != wasUrgent) {
      board
          .log()
          .later(record.with("urgent", !wasUrgent).with("marked_by", accepted.from().hop().peer()));
    }
  }

  /** Takes an answer that concerns one side alone. */
  Side refreshed(Side side, Body body) throws RefusedException {
    side.refreshed(Sdp.find(side.hop().open(body)).orElseThrow(Negotiation::noAnswer));
    return side;
  }

  /** The body of the BYE to a callee whose answer is refused (TS 24.379 11.1.1.2.1.1). */
  Body releaseReason(Refusal reason) {
    if (reason.kind() != Refusal.Kind.BAD_KEY_MESSAGE) {
      return Body.NONE;
    }
    // One K, as in the schema.
    McInfo why =
        McInfo.EMPTY.with(
            Field.RELEASE_REASON, "authentication of the MIKEY-SAKE I_MESSAGE failed");
    return callee.dialect().write(Marks.NONE, why, List.of()).body();
  }

  /** The body of a refusal of the caller's INVITE. */
  Body redirect() {
    return caller.hop().seal(caller.security().redirect());
  }

  private Side other(Side side) {
    return side == caller ? callee : caller;
  }

  private static SipResponse respond(int status, Content content) {
    return new SipResponse(status, content.headers(), content.body());
  }

  private static RefusedException noAnswer() {
    return new RefusedException(
        Refusal.UNACCEPTABLE_MEDIA, "an offer was accepted with no SDP answer");
  }
}
