package org.segy.gateway.calls;

import static org.segy.kms.text.Text.quote;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.segy.gateway.calls.Affiliations.Seat;
import org.segy.gateway.calls.Invitation.Controller;
import org.segy.gateway.groups.GroupDirectory;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.hops.Hops;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.IdentityPattern;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.sip.SipLoop;

/**
 * Takes the invitations to group calls. Each call joins one member to the group's home, which
 * controls it: either the member dials in, or the home invites the member.
 */
final class GroupCalls implements Plan.Maker {
  private final Shared shared;
  private final Map<Seat, Integer> attendance = new HashMap<>();

  /** What all group calls are built on. */
  record Shared(
      Supplier<Boundary> boundary,
      GroupDirectory directory,
      Affiliations affiliations,
      Hops hops,
      SipLoop loop) {}

  GroupCalls(Shared shared) {
    this.shared = shared;
  }

  @Override
  public GroupPlan plan(Peer from, Invitation asked) throws RefusedException {
    Boundary boundary = shared.boundary().get();
    GroupRules group = shared.directory().rules(asked.group().orElseThrow().id());
    boolean invited = asked.controller() == Controller.CALLER;
    if (asked.callees().size() > 1) {
      throw new RefusedException(Refusal.NO_CALLED_PARTY, "a group invitation names one member");
    } else if (invited) {
      checkInviter(boundary, from, group, asked.caller());
    } else if (!from.identities().contains(asked.caller())) {
      throw new RefusedException(
          Refusal.UNKNOWN_CALLER, quote(asked.caller()) + " does not belong to " + from);
    }
    Seat seat = new Seat(group.id(), invited ? asked.callees().get(0) : asked.caller());
    if (group.home().identities().contains(seat.member())) {
      throw new RefusedException(
          Refusal.NO_ROUTE, quote(seat.member()) + " is at the group's own home " + group.home());
    }
    Invitation invitation = spelledOut(asked, from, group, seat);
    GroupPlan plan =
        new GroupPlan(
            shared,
            group,
            boundary.owner(seat.member()),
            seat,
            invitation,
            change -> count(seat, change));
    plan.checkRules();
    plan.checkMarks(true, invitation.marks());
    checkAffiliation(seat, invitation);
    shared.directory().joined(group.id(), seat.member());
    return plan;
  }

  /** The home may have members at systems that the gateway knows nothing of. */
  private static void checkInviter(Boundary boundary, Peer from, GroupRules group, String caller)
      throws RefusedException {
    if (!group.home().is(from)) {
      throw new RefusedException(
          Refusal.NO_ROUTE, "only its home " + group.home() + " invites to " + quote(group.id()));
    } else if (!IdentityPattern.isWellFormed(caller)) {
      throw new RefusedException(Refusal.UNKNOWN_CALLER, quote(caller) + " is not an identity");
    } else if (boundary.findOwner(caller).isPresent() && !caller.equals(group.id())) {
      group.requireMember(caller);
    }
  }

  /** Adds what plain SIP cannot say. */
  private Invitation spelledOut(Invitation asked, Peer from, GroupRules group, Seat seat)
      throws RefusedException {
    if (!shared.hops().settings(from.name()).isPlain()) {
      if (!Invitation.isGroupType(asked.type())) {
        throw new RefusedException(
            Refusal.NO_ROUTE, "a group call of type " + quote(asked.type()) + " is not carried");
      }
      return asked;
    }
    Optional<String> client =
        Optional.of(seat.standInClient()).filter(id -> asked.controller() == Controller.CALLEE);
    return asked.as(
        group.isPreArranged() ? Invitation.PRE_ARRANGED : Invitation.CHAT,
        new Invitation.InGroup(group.id(), client, Optional.empty()));
  }

  /** To dial into a chat or an emergency is to affiliate. */
  private void checkAffiliation(Seat seat, Invitation invitation) throws RefusedException {
    boolean implicit =
        invitation.controller() == Controller.CALLEE
            && (invitation.type().equals(Invitation.CHAT) || invitation.marks().isUrgent());
    if (!implicit && shared.affiliations().hasLeft(seat)) {
      throw new RefusedException(
          Refusal.NOT_AFFILIATED, quote(seat.member()) + " has left " + quote(seat.group()));
    }
  }

  private void count(Seat seat, int change) {
    attendance.merge(seat, change, (calls, more) -> calls + more == 0 ? null : calls + more);
  }

  /** Whether the member has a call with the group, or is making one. On the loop only. */
  boolean attends(Seat seat) {
    return attendance.containsKey(seat);
  }
}
