package org.segy.gateway.calls;

import static org.segy.kms.text.Text.quote;

import java.util.function.Supplier;
import org.segy.gateway.calls.Invitation.Controller;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.hops.Hops;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.policy.Route;
import org.segy.gateway.policy.Service;

/** The policy for private and first-to-answer calls. */
final class PrivateCalls implements Plan.Maker {
  private static final int MAX_CALLEES = 16;

  private final Supplier<Boundary> boundaries;
  private final Hops hops;
  private final Keyring keyring;

  PrivateCalls(Supplier<Boundary> boundaries, Hops hops, Keyring keyring) {
    this.boundaries = boundaries;
    this.hops = hops;
    this.keyring = keyring;
  }

  @Override
  public Plan plan(Peer from, Invitation invitation) throws RefusedException {
    Boundary boundary = boundaries.get();
    boolean firstToAnswer = invitation.type().equals(Invitation.FIRST_TO_ANSWER);
    if (!firstToAnswer && !invitation.type().equals(Invitation.PRIVATE)) {
      throw new RefusedException(
          Refusal.NO_ROUTE, "a call of type " + quote(invitation.type()) + " is not carried");
    } else if (!from.identities().contains(invitation.caller())) {
      throw new RefusedException(
          Refusal.UNKNOWN_CALLER, quote(invitation.caller()) + " does not belong to " + from);
    }
    Peer to = owner(boundary, invitation, firstToAnswer ? MAX_CALLEES : 1);
    Route route = boundary.route(from, to, Service.PRIVATE_CALL);
    Controller usual =
        hops.settings(to.name()).controlsCalls() ? Controller.CALLEE : Controller.CALLER;
    return new PrivatePlan(
        this,
        from,
        to,
        invitation.controller() == Controller.EITHER ? invitation.controlledBy(usual) : invitation,
        route.keys() == Route.Keys.SAME,
        firstToAnswer,
        boundary,
        keyring);
  }

  private static Peer owner(Boundary boundary, Invitation invitation, int most)
      throws RefusedException {
    if (invitation.callees().size() > most) {
      throw new RefusedException(
          Refusal.NO_CALLED_PARTY,
          "the call names " + invitation.callees().size() + " callees; the limit is " + most);
    }
    Peer owner = boundary.owner(invitation.callees().get(0));
    for (String callee : invitation.callees()) {
      if (boundary.findGroup(callee).isPresent()) {
        throw new RefusedException(
            Refusal.NO_CALLED_PARTY, quote(callee) + " is a group, not a user");
      } else if (!boundary.owner(callee).is(owner)) {
        throw new RefusedException(
            Refusal.NO_CALLED_PARTY, "the callees belong to different peers");
      }
    }
    return owner;
  }

  private record PrivatePlan(
      PrivateCalls maker,
      Peer from,
      Peer to,
      Invitation invitation,
      boolean sharesKey,
      boolean keyInAnswer,
      Boundary boundary,
      Keyring keyring)
      implements Plan {
    @Override
    public void review() throws RefusedException {
      Boundary now = maker.boundaries.get();
      if (now == boundary) {
        return;
      }
      Plan afresh = maker.plan(now.peer(from.name()), invitation);
      if (!afresh.to().is(to)
          || (sharesKey && !afresh.sharesKey() && from.usesMikeySakke() && to.usesMikeySakke())) {
        throw new RefusedException(Refusal.NO_ROUTE, "the route of this call has changed");
      }
    }

    @Override
    public MediaSecurity security(Hop hop, boolean peerIsCaller) {
      return switch (hop.peer().security()) {
        case MIKEY_SAKKE -> new PckSecurity(keyring, boundary, hop, peerIsCaller, keyInAnswer);
        case SDES -> new SdesSecurity();
        case NONE -> new ClearSecurity();
      };
    }
  }
}
