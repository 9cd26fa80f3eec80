package org.segy.gateway.calls;

import static org.segy.kms.text.Text.quote;

import java.time.Duration;
import java.util.Optional;
import java.util.function.IntConsumer;
import org.segy.gateway.calls.Affiliations.Seat;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.groups.Groups;
import org.segy.gateway.groups.documents.Action;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.policy.Service;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.signalling.McInfo.Field;

/** The policy for one member's call with a group, from its INVITE to its end. */
final class GroupPlan implements Plan {
  /** For the home to affiliate a member, and to send the key that a first join asks it for. */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private static final Duration POLL = Duration.ofMillis(10);

  /** For a revoked key's successor. After that a BYE tells users what silence would not. */
  private static final Duration LONGEST_SILENCE = Duration.ofSeconds(5);

  private final GroupCalls.Shared shared;
  private final Peer home;
  private final Peer far;
  private final Seat seat;
  private final Invitation invitation;
  private final IntConsumer attendance;
  private final GroupProtection protection;
  private final boolean invited;
  private final boolean standsInForClient;
  private GroupRules reviewed;
  private Boundary reviewedUnder;
  private long keyedAt = System.nanoTime();
  private boolean awaitsAffiliation;
  private boolean abandoned;

  /**
   * Nothing is checked yet.
   *
   * @param far the member's peer
   * @param attendance takes 1 as the call begins, and -1 as it ends
   */
  GroupPlan(
      GroupCalls.Shared shared,
      GroupRules group,
      Peer far,
      Seat seat,
      Invitation invitation,
      IntConsumer attendance)
      throws RefusedException {
    this.shared = shared;
    this.reviewed = group;
    this.reviewedUnder = shared.boundary().get();
    this.home = group.home();
    this.far = far;
    this.seat = seat;
    this.invitation = invitation;
    this.attendance = attendance;
    this.protection = GroupProtection.of(group, shared.directory());
    this.invited = invitation.controller() == Invitation.Controller.CALLER;
    this.standsInForClient = !invited && hop(far).isPlain() && !hop(home).isPlain();
  }

  @Override
  public Peer to() {
    return invited ? far : home;
  }

  @Override
  public Invitation invitation() {
    return invitation;
  }

  @Override
  public boolean sharesKey() {
    return false;
  }

  @Override
  public boolean keyInAnswer() {
    return false;
  }

  /** All that the configuration and the group must allow, for as long as the call lasts. */
  void checkRules() throws RefusedException {
    Boundary boundary = shared.boundary().get();
    GroupRules group = rules();
    boundary.route(invited ? home : far, to(), Service.GROUP_CALL);
    if (group.isDisabled()) {
      throw Groups.disabled(group);
    }
    group.requireMember(seat.member());
    if (!group.may(seat.member(), Action.JOIN)
        && !(group.isPreArranged() && !invited && group.may(seat.member(), Action.START))) {
      throw notEntitled("join");
    }
    GroupProtection now = GroupProtection.of(group, shared.directory());
    if (!now.isLike(protection) || !group.home().is(home)) {
      throw new RefusedException(
          Refusal.UNACCEPTABLE_MEDIA,
          "the home or the protection of " + quote(seat.group()) + " has changed");
    }
    now.checkFloor(home, hop(home));
    now.checkFloor(far, hop(far));
  }

  /** Refuses a call that would be silent. */
  void checkKeys() throws RefusedException {
    Optional<RefusedException> missing = missingKey();
    if (missing.isPresent()) {
      throw missing.get();
    }
  }

  private Optional<RefusedException> missingKey() {
    GroupProtection now =
        shared
            .directory()
            .find(seat.group())
            .map(group -> GroupProtection.of(group, shared.directory()))
            .orElse(protection);
    return now.missingKey(home, shared.directory())
        .or(() -> now.missingKey(far, shared.directory()));
  }

  @Override
  public void prepare(Resources held, Runnable ready) {
    attendance.accept(1);
    held.onClose(
        () -> {
          abandoned = true;
          attendance.accept(-1);
        });
    if (standsInForClient) {
      awaitsAffiliation = !invitation.marks().isUrgent(); // An emergency affiliates by itself.
      held.onClose(shared.affiliations().hold(seat, () -> awaitsAffiliation = false));
    }
    await(System.nanoTime() + PATIENCE.toNanos(), ready);
  }

  /** The call goes on at the deadline too: the home may admit a member who is not affiliated. */
  private void await(long deadline, Runnable ready) {
    if (abandoned) {
      return;
    }
    if ((!awaitsAffiliation && missingKey().isEmpty()) || System.nanoTime() - deadline > 0) {
      ready.run();
    } else {
      shared.loop().after(POLL, () -> await(deadline, ready));
    }
  }

  @Override
  public MediaSecurity security(Hop hop, boolean peerIsCaller) throws RefusedException {
    checkKeys();
    Peer peer = hop.peer();
    if (protection.needsKeyAt(peer)) {
      return new GmkSecurity(
          shared.directory().keys(seat.group(), peer.name()), hop.settings().media());
    }
    return peer.security() == Peer.Security.SDES ? new SdesSecurity() : new ClearSecurity();
  }

  @Override
  public LegRules legRules(Peer peer) {
    return new LegRules(
        new Talkers(shared.directory(), seat.group(), peer),
        protection.floor() != GroupProtection.Floor.CLEAR);
  }

  /** The home answers for its own emergencies. */
  @Override
  public void checkMarks(boolean fromCaller, Marks raised) throws RefusedException {
    if (fromCaller == invited) {
      return;
    }
    GroupRules group = rules();
    if (raised.info().isTrue(Field.EMERGENCY) && !group.may(seat.member(), Action.EMERGENCY_CALL)) {
      throw notEntitled("make an emergency call in");
    } else if (raised.info().isTrue(Field.IMMINENT_PERIL)
        && !group.may(seat.member(), Action.IMMINENT_PERIL_CALL)) {
      throw notEntitled("make an imminent-peril call in");
    }
  }

  @Override
  public void review() throws RefusedException {
    GroupRules group = rules();
    Boundary boundary = shared.boundary().get();
    if (group != reviewed || boundary != reviewedUnder) {
      checkRules();
      reviewed = group;
      reviewedUnder = boundary;
    }
    long now = System.nanoTime();
    if (missingKey().isEmpty()) {
      keyedAt = now;
    } else if (now - keyedAt > LONGEST_SILENCE.toNanos()) {
      checkKeys();
    }
  }

  private GroupRules rules() throws RefusedException {
    return shared.directory().rules(seat.group());
  }

  private HopSettings hop(Peer peer) throws RefusedException {
    return shared.hops().settings(peer.name());
  }

  private RefusedException notEntitled(String action) {
    return new RefusedException(
        Refusal.NOT_ENTITLED,
        "%s may not %s %s".formatted(quote(seat.member()), action, quote(seat.group())));
  }
}
