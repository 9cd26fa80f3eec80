package org.segy.gateway.policy;

import static org.segy.kms.text.Text.quote;

import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The peers, and what may pass between them. It is immutable, and safe on any thread. */
public final class Boundary {
  private final Map<String, Peer> peers = new LinkedHashMap<>();
  private final Map<String, Group> groups = new LinkedHashMap<>();
  private final List<Route> routes;
  private final Set<Patch> patches;
  private final Optional<PeerTls> operators;
  private final Optional<Dispatcher> dispatcher;

  public Boundary(List<Peer> peers, List<Route> routes, List<Group> groups) {
    this(peers, routes, groups, Set.of(), Optional.empty(), Optional.empty());
  }

  private Boundary(
      Collection<Peer> peers,
      List<Route> routes,
      Collection<Group> groups,
      Set<Patch> patches,
      Optional<PeerTls> operators,
      Optional<Dispatcher> dispatcher) {
    peers.forEach(peer -> this.peers.put(peer.name(), peer));
    groups.forEach(group -> this.groups.put(group.id(), group));
    this.routes = List.copyOf(routes);
    this.patches = patches;
    this.operators = operators;
    this.dispatcher = dispatcher;
  }

  public Boundary withPatches(Collection<Patch> all) {
    return new Boundary(peers(), routes, groups(), Set.copyOf(all), operators, dispatcher);
  }

  public Boundary withOperators(PeerTls trust) {
    return new Boundary(peers(), routes, groups(), patches, Optional.of(trust), dispatcher);
  }

  public Boundary withDispatcher(Dispatcher front) {
    return new Boundary(peers(), routes, groups(), patches, operators, Optional.of(front));
  }

  public Optional<Dispatcher> dispatcher() {
    return dispatcher;
  }

  /** Whose TLS clients may see the status page. */
  public Optional<PeerTls> operators() {
    return operators;
  }

  public Set<Patch> patches() {
    return patches;
  }

  public Collection<Peer> peers() {
    return Collections.unmodifiableCollection(peers.values());
  }

  public List<Route> routes() {
    return routes;
  }

  public Collection<Group> groups() {
    return Collections.unmodifiableCollection(groups.values());
  }

  public Optional<Peer> findPeer(String name) {
    return Optional.ofNullable(peers.get(name));
  }

  public Peer peer(String name) throws RefusedException {
    Peer peer = peers.get(name);
    if (peer == null) {
      throw new RefusedException(Refusal.UNKNOWN_PEER, "no peer is named " + quote(name));
    }
    return peer;
  }

  /** The one peer that a TLS client belongs to. An operator's belongs to none. */
  public Peer peerOfClient(X509Certificate[] chain) throws RefusedException {
    List<Peer> found = peersCertifying(chain);
    if (found.isEmpty()) {
      throw stranger(Refusal.UNKNOWN_PEER, chain, "belongs to no peer");
    } else if (found.size() > 1) {
      throw stranger(Refusal.UNKNOWN_PEER, chain, "fits several peers; set tls.names");
    } else if (certifies(operators, chain)) {
      throw stranger(Refusal.UNKNOWN_PEER, chain, "fits a peer and the operators; set their names");
    } else if (fitsDispatcher(chain)) {
      throw stranger(
          Refusal.UNKNOWN_PEER, chain, "fits a peer and the dispatcher; set their names");
    }
    return found.get(0);
  }

  /** A certificate that also fits a peer or an operator is nobody's. */
  public boolean isDispatcher(X509Certificate[] chain) {
    return fitsDispatcher(chain)
        && !certifies(operators, chain)
        && peersCertifying(chain).isEmpty();
  }

  private boolean fitsDispatcher(X509Certificate[] chain) {
    return certifies(dispatcher.map(Dispatcher::tls), chain);
  }

  public void requireOperator(X509Certificate[] chain) throws RefusedException {
    if (!isOperator(chain)) {
      throw stranger(Refusal.NOT_AN_OPERATOR, chain, "is not an operator's");
    }
  }

  public void requirePeerOrOperator(X509Certificate[] chain) throws RefusedException {
    if (!isOperator(chain)) {
      peerOfClient(chain);
    }
  }

  private boolean isOperator(X509Certificate[] chain) {
    return certifies(operators, chain)
        && !fitsDispatcher(chain)
        && peersCertifying(chain).isEmpty();
  }

  private List<Peer> peersCertifying(X509Certificate[] chain) {
    return peers.values().stream().filter(peer -> certifies(peer.tls(), chain)).toList();
  }

  private static RefusedException stranger(Refusal reason, X509Certificate[] chain, String fault) {
    String subject = quote(chain[0].getSubjectX500Principal().getName());
    return new RefusedException(reason, "the client certificate " + subject + " " + fault);
  }

  public Optional<Peer> findOwner(String id) {
    return peers.values().stream().filter(peer -> peer.identities().contains(id)).findFirst();
  }

  /** The peer that an MC service ID belongs to. */
  public Peer owner(String id) throws RefusedException {
    return findOwner(id)
        .orElseThrow(
            () ->
                new RefusedException(Refusal.UNKNOWN_IDENTITY, quote(id) + " belongs to no peer"));
  }

  /** The peer behind an identity that the gateway stands in for towards {@code near}. */
  public Peer farOwner(String id, Peer near) throws RefusedException {
    Peer owner = owner(id);
    if (owner.is(near)) {
      throw new RefusedException(
          Refusal.WRONG_DOMAIN,
          quote(id) + " belongs to " + near + ", so the gateway does not stand in for it there");
    }
    return owner;
  }

  public Optional<Route> findRoute(Peer from, Peer to, Service service) {
    return routes.stream()
        .filter(route -> route.from().equals(from.name()) && route.to().equals(to.name()))
        .filter(route -> route.allow().contains(service))
        .findFirst();
  }

  public Route route(Peer from, Peer to, Service service) throws RefusedException {
    return findRoute(from, to, service)
        .orElseThrow(
            () ->
                new RefusedException(
                    Refusal.NO_ROUTE,
                    "no route allows " + service.label() + " from " + from + " to " + to));
  }

  public Optional<Group> findGroup(String id) {
    return Optional.ofNullable(groups.get(id));
  }

  public Group group(String id) throws RefusedException {
    return findGroup(id)
        .orElseThrow(
            () ->
                new RefusedException(
                    Refusal.UNKNOWN_GROUP, "the group " + quote(id) + " is not configured"));
  }

  /** Every identity that is spelt out somewhere, rather than only covered by a pattern. */
  public Stream<String> namedIdentities() {
    Stream<Collection<String>> ofPeers =
        peers.values().stream()
            .flatMap(
                peer ->
                    Stream.of(
                        peer.groupServers(),
                        peer.identities().literals(),
                        peer.identityMap().literals()));
    Stream<Collection<String>> ofGroups =
        groups.values().stream()
            .flatMap(
                group ->
                    Stream.of(
                        List.of(group.id()),
                        group.standIns(),
                        group.members().map(IdentitySet::literals).orElse(Set.of())));
    return Stream.concat(ofPeers, ofGroups).flatMap(Collection::stream).distinct();
  }

  private static boolean certifies(Optional<PeerTls> trust, X509Certificate[] chain) {
    if (trust.isEmpty()) {
      return false;
    }
    try {
      trust.get().checkClient(chain);
      return true;
    } catch (CertificateException e) {
      return false;
    }
  }
}
