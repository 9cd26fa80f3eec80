package org.segy.gateway.calls;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Sdp;
import org.segy.gateway.sip.SipRequest;

/**
 * A call that has passed every check that needs no pairing, and that counts against the caps.
 *
 * @param offer the caller's; empty if the gateway has yet to ring the caller
 */
record Screening(Hop near, Hop far, Plan plan, Optional<Sdp> offer) {
  /**
   * Removes the peer's protection from the signalling, and applies its rate, policy and the caps.
   *
   * @param held takes what the call must later give back
   * @param known told what the INVITE asks for, even if that is then refused
   */
  static Screening of(
      Switchboard board, String peer, SipRequest invite, Resources held, Consumer<Invitation> known)
      throws RefusedException {
    Boundary boundary = board.boundary().get();
    Peer from = boundary.peer(peer);
    Hop near;
    List<Body> parts;
    Invitation invitation;
    try {
      near = held.add(board.hops().open(from));
      parts = near.open(invite.body());
      invitation = Dialect.of(near, boundary).read(invite, parts);
    } catch (RefusedException e) {
      board.rates().admit(from); // Or unreadable requests could fill the audit log at any rate.
      throw e;
    }
    known.accept(invitation);
    boolean urgent = invitation.marks().isUrgent();
    if (urgent) {
      board.rates().admitEmergency(from);
    } else {
      board.rates().admit(from);
    }
    Plan plan = board.planner().plan(from, invitation);
    Sdp offer =
        Sdp.find(parts)
            .orElseThrow(
                () ->
                    new RefusedException(
                        Refusal.UNACCEPTABLE_MEDIA, "the INVITE has no SDP offer"));
    return admit(board, near, plan, Optional.of(offer), held);
  }

  /** For a call that the gateway makes by itself. */
  static Screening of(Switchboard board, Peer from, Plan plan, Resources held)
      throws RefusedException {
    return admit(board, held.add(board.hops().open(from)), plan, Optional.empty(), held);
  }

  private static Screening admit(
      Switchboard board, Hop near, Plan plan, Optional<Sdp> offer, Resources held)
      throws RefusedException {
    boolean urgent = plan.invitation().marks().isUrgent();
    Hop far = held.add(board.hops().open(plan.to()));
    held.onClose(board.admission().admit(List.of(near.settings(), far.settings()), urgent));
    return new Screening(near, far, plan, offer);
  }

  /** Refuses if a reload has removed either peer, or changed it beyond what a call can outlast. */
  void review(Switchboard board) throws RefusedException {
    for (Hop hop : List.of(near, far)) {
      String name = hop.peer().name();
      board.boundary().get().peer(name).requireContinuing(hop.peer());
      board.hops().settings(name);
    }
  }
}
