package org.segy.gateway.affiliation;

import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.calls.Affiliations;
import org.segy.gateway.calls.Calls;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.groups.Rulebook;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Service;
import org.segy.gateway.runtime.Chores;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.runtime.Workers;

/** Carries the affiliations of members who have MC signalling, and makes those of the rest. */
public final class AffiliationService implements Affiliations {
  private static final int QUEUE = 1024;

  /** Between the PUBLISHes of a long list of members, so that the home is not flooded. */
  private static final Duration PACE = Duration.ofMillis(20);

  private final Desk desk;
  private final Leavers leavers = new Leavers();
  private final Map<Place, Publication> publications = new HashMap<>();

  // These two belong to the chore's thread.
  private @Nullable Rulebook surveyed;
  private Set<Place> standing = Set.of();

  /** A seat, and the peer that is told of it. */
  private record Place(Seat seat, String home) {}

  private AffiliationService(Desk desk) {
    this.desk = desk;
  }

  /** Handles the endpoint's PUBLISH requests. Start it before calls, so that it outlasts them. */
  public static Affiliations start(Calls.Parts parts, Resources resources) {
    // One thread, so that a member's requests reach the home in the order in which they came.
    Workers workers = resources.add(new Workers("affiliation", 1, QUEUE));
    Desk desk =
        new Desk(
            parts.sip(), parts.hops(), parts.boundary(), parts.groups(), parts.audit(), workers);
    AffiliationService service = new AffiliationService(desk);
    parts.sip().handle("PUBLISH", new PublishRelay(desk, parts.rates(), service.leavers)::receive);
    resources
        .add(new Chores("affiliation"))
        .every(Duration.ofMillis(500), "affiliate plain SIP members", service::survey);
    return service;
  }

  @Override
  public Runnable hold(Seat seat, Runnable answered) {
    return desk.directory()
        .find(seat.group())
        .map(group -> publication(new Place(seat, group.home().name())).hold(answered))
        .orElse(() -> {});
  }

  @Override
  public boolean hasLeft(Seat seat) {
    return leavers.contains(seat);
  }

  private Publication publication(Place place) {
    return publications.computeIfAbsent(
        place,
        key -> new Publication(desk, place.seat(), place.home(), () -> publications.remove(place)));
  }

  /** The home of a pre-arranged group invites only those who are affiliated beforehand. */
  private void survey() {
    Rulebook rulebook = desk.directory().state().rulebook();
    if (rulebook == surveyed) {
      return;
    }
    Set<Place> wanted = new LinkedHashSet<>();
    for (GroupRules group : rulebook.all()) {
      for (Peer peer : rulebook.boundary().peers()) {
        if (invites(rulebook, group, peer)) {
          group
              .namedMembers()
              .filter(peer.identities()::contains)
              .forEach(id -> wanted.add(new Place(new Seat(group.id(), id), group.home().name())));
        }
      }
    }
    Set<Place> before = standing;
    desk.sip().loop().execute(() -> change(before, wanted));
    standing = wanted;
    surveyed = rulebook;
  }

  /** The members of a temporary group are affiliated through its constituents. */
  private boolean invites(Rulebook rulebook, GroupRules group, Peer peer) {
    return group.isPreArranged()
        && !group.isDisabled()
        && group.constituents().isEmpty()
        && rulebook.boundary().findRoute(group.home(), peer, Service.GROUP_CALL).isPresent()
        && desk.hops().find(peer.name()).filter(HopSettings::isPlain).isPresent()
        && desk.hops().find(group.home().name()).filter(hop -> !hop.isPlain()).isPresent();
  }

  private void change(Set<Place> before, Set<Place> after) {
    long turn = 0;
    for (Place place : after) {
      if (!before.contains(place)) {
        publication(place).stand(true, PACE.multipliedBy(turn++));
      }
    }
    for (Place place : before) {
      if (!after.contains(place)) {
        publication(place).stand(false, PACE.multipliedBy(turn++));
      }
    }
  }
}
