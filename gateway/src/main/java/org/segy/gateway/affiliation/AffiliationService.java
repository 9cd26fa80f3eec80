package org.segy.gateway.affiliation;

import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.calls.Affiliations;
import org.segy.gateway.calls.Affiliations.Seat;
import org.segy.gateway.calls.Calls;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.groups.Rulebook;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Service;
import org.segy.gateway.pool.Pool;
import org.segy.gateway.runtime.Chores;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.runtime.Workers;
import org.segy.gateway.store.Store;

/** Carries the affiliations of members who have MC signalling, and makes those of the rest. */
public final class AffiliationService implements Affiliations {
  private static final int QUEUE = 1024;

  /** Between the PUBLISHes of a long list of members, so that the home is not flooded. */
  private static final Duration PACE = Duration.ofMillis(20);

  private final Desk desk;
  private final Pool pool;
  private final Leavers leavers;
  private final Map<Place, Publication> publications = new HashMap<>();

  /** The places that the rules keep affiliated, at whichever node. */
  private volatile Set<Place> invited = Set.of();

  // These belong to the chore's thread.
  private boolean surveyedAsOwner;
  private @Nullable Rulebook surveyed;
  private Set<Place> standing = Set.of();

  /** A seat, and the peer that is told of it. */
  private record Place(Seat seat, String home) {}

  private AffiliationService(Desk desk, Pool pool, Leavers leavers) {
    this.desk = desk;
    this.pool = pool;
    this.leavers = leavers;
  }

  /** Handles the endpoint's PUBLISH requests. Start it before calls, so that it outlasts them. */
  public static Affiliations start(Calls.Parts parts, Store store, Resources resources) {
    // One thread, so that a member's requests reach the home in the order in which they came.
    Workers workers = resources.add(new Workers("affiliation", 1, QUEUE));
    Desk desk =
        new Desk(
            parts.sip(), parts.hops(), parts.boundary(), parts.groups(), parts.audit(), workers);
    AffiliationService service = new AffiliationService(desk, parts.pool(), new Leavers(store));
    parts.sip().handle("PUBLISH", new PublishRelay(desk, parts.rates())::receive);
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
    return desk.directory()
            .find(seat.group())
            .flatMap(group -> desk.hops().find(group.home().name()))
            .filter(HopSettings::isPlain)
            .isPresent()
        && leavers.contains(seat);
  }

  private Publication publication(Place place) {
    return publications.computeIfAbsent(
        place,
        key ->
            new Publication(
                desk,
                place.seat(),
                place.home(),
                () -> isKeptElsewhere(place),
                () -> publications.remove(place)));
  }

  /** A member has one client ID at all nodes, so to withdraw here would undo the owner's work. */
  private boolean isKeptElsewhere(Place place) {
    return !pool.wasLastOwner()
        && (invited.contains(place)
            || desk.boundary().get().patches().stream()
                .anyMatch(patch -> new Seat(patch.group(), patch.member()).equals(place.seat())));
  }

  /** The home of a pre-arranged group invites only those who are affiliated beforehand. */
  private void survey() {
    Rulebook rulebook = desk.directory().state().rulebook();
    boolean owner = pool.wasLastOwner();
    if (rulebook == surveyed && owner == surveyedAsOwner) {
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
    invited = wanted;
    Set<Place> before = standing;
    Set<Place> after = owner ? wanted : Set.of();
    desk.sip().loop().execute(() -> change(before, after));
    standing = after;
    surveyedAsOwner = owner;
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
