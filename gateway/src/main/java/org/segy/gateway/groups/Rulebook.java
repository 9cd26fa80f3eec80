package org.segy.gateway.groups;

import static org.segy.kms.text.Text.quote;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.segy.gateway.groups.documents.GroupDocument;
import org.segy.gateway.groups.documents.Regrouped;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.policy.Route;
import org.segy.gateway.policy.Service;
import org.segy.gateway.store.StoredKey;
import org.segy.gateway.store.StoredKey.Side;

/** The rules of every group at one moment, temporary groups included. It is immutable. */
public final class Rulebook {
  private final Boundary boundary;
  private final Map<String, GroupRules> byId = new LinkedHashMap<>();
  private final Map<Source, GroupRules> bySource = new LinkedHashMap<>();
  private final Map<String, List<Source>> temporaries = new HashMap<>();

  /**
   * Two peers can publish keys under one temporary group's ID, and neither speaks for the other.
   */
  private record Source(String group, String issuer) {}

  /** A configured group's part in a temporary group, which the issuer keys. */
  record Link(String constituent, String issuer, Regrouped regrouped) {}

  /** The links come in order of precedence. */
  Rulebook(Boundary boundary, Map<String, GroupDocument> documents, List<Link> links)
      throws RefusedException {
    this.boundary = boundary;
    for (Group group : boundary.groups()) {
      put(
          GroupRules.of(
              group, boundary.peer(group.home()), Optional.ofNullable(documents.get(group.id()))));
    }
    Map<List<String>, Link> allowed = new LinkedHashMap<>();
    links.stream()
        .filter(this::allows)
        .forEach(
            link ->
                allowed.putIfAbsent(
                    List.of(link.constituent(), link.regrouped().temporary()), link));
    for (Link link : allowed.values()) {
      add(link);
    }
  }

  private void put(GroupRules rules) {
    bySource.put(new Source(rules.id(), rules.home().name()), rules);
    byId.merge(rules.id(), rules, (first, next) -> first.home().is(next.home()) ? next : first);
  }

  /** The configuration may have changed since the link was made. */
  private boolean allows(Link link) {
    GroupRules part = byId.get(link.constituent());
    return part != null
        && boundary.peers().stream().anyMatch(peer -> peer.name().equals(link.issuer()))
        && mayRegroup(link.issuer(), part, link.regrouped().temporary());
  }

  private void add(Link link) throws RefusedException {
    Source source = new Source(link.regrouped().temporary(), link.issuer());
    List<Source> joined = temporaries.computeIfAbsent(link.constituent(), id -> new ArrayList<>());
    joined.add(source);
    GroupRules part = rules(link.constituent()).partOf(joined.stream().map(Source::group).toList());
    put(part);
    GroupRules known = bySource.get(source);
    put(
        (known != null
                ? known
                : GroupRules.temporary(link.regrouped(), boundary.peer(link.issuer()), part))
            .including(part));
  }

  /** Whether a peer may make a configured group part of a temporary one. */
  public boolean mayRegroup(String primary, GroupRules part, String temporary) {
    boolean configured =
        boundary
            .findGroup(temporary)
            .filter(
                group ->
                    group.home().equals(primary)
                        && group.regrouping().constituents().contains(part.id()))
            .isPresent();
    return isOrdinary(part.id())
        && !isOrdinary(temporary)
        && (configured
            || part.home().name().equals(primary)
            || part.settings().regrouping().allowedPeers().contains(primary));
  }

  /** Whether it is a configured group, and not a temporary one. */
  boolean isOrdinary(String id) {
    return boundary
        .findGroup(id)
        .flatMap(group -> find(id))
        .filter(rules -> rules.declaredConstituents().isEmpty())
        .isPresent();
  }

  public Boundary boundary() {
    return boundary;
  }

  public Collection<GroupRules> all() {
    return Collections.unmodifiableCollection(bySource.values());
  }

  public Optional<GroupRules> find(String id) {
    return Optional.ofNullable(byId.get(id));
  }

  public GroupRules rules(String id) throws RefusedException {
    return find(id)
        .orElseThrow(
            () ->
                new RefusedException(
                    Refusal.UNKNOWN_GROUP, "the group " + quote(id) + " is not configured"));
  }

  /** The temporary groups that a group is part of. */
  public List<GroupRules> temporariesOf(String id) {
    return temporaries.getOrDefault(id, List.of()).stream()
        .map(source -> Objects.requireNonNull(bySource.get(source)))
        .toList();
  }

  /** Whose keys a peer uses in a group; absent if it is given none. */
  public Optional<Side> sideOf(GroupRules group, Peer peer) {
    Peer home = group.home();
    if (!peer.usesMikeySakke()) {
      return Optional.empty();
    } else if (peer.is(home)) {
      return Optional.of(Side.of(home.name()));
    }
    return boundary
        .findRoute(home, peer, Service.GROUP_KEY)
        .map(route -> home.usesMikeySakke() && route.keys() == Route.Keys.SAME)
        .map(shared -> new Side(home.name(), shared ? Optional.empty() : Optional.of(peer.name())));
  }

  /** A key opens every group that it serves, so its holder must be a member of them all. */
  public Optional<String> groupClosedTo(String user, StoredKey key) {
    return key.parameters().groups().stream()
        .filter(id -> isOrdinary(id) && !find(id).orElseThrow().lists(user))
        .findFirst();
  }
}
