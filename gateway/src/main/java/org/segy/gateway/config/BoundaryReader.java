package org.segy.gateway.config;

import static org.segy.kms.text.Text.quote;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.IdentityPattern;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Route;
import org.segy.gateway.policy.Service;

/** Reads {@code peers}, {@code routes} and {@code groups}, and checks them against each other. */
final class BoundaryReader {
  private final Map<String, Peer> peers = new LinkedHashMap<>();
  private final List<Route> routes = new ArrayList<>();
  private final List<Group> groups = new ArrayList<>();

  private BoundaryReader() {}

  static Boundary read(Setting root, String ownKmsUri) {
    BoundaryReader reader = new BoundaryReader();
    root.section("peers").entries().forEach((name, peer) -> reader.addPeer(name, peer, ownKmsUri));
    root.section("routes").list().forEach(reader::addRoute);
    GroupReader groups = new GroupReader(reader.peers.values(), reader::peer);
    root.section("groups")
        .entries()
        .forEach((id, group) -> reader.groups.add(groups.read(id, group)));
    return new Boundary(List.copyOf(reader.peers.values()), reader.routes, reader.groups);
  }

  private void addPeer(String name, Setting setting, String ownKmsUri) {
    Peer peer = PeerReader.read(name, setting, ownKmsUri);
    for (Setting identity : setting.require("identities").list()) {
      IdentityPattern pattern = identity.parse(IdentityPattern::new);
      for (Peer other : peers.values()) {
        if (other.identities().overlaps(pattern)) {
          throw identity.error(quote(pattern.text()) + " overlaps the identities of " + other);
        }
      }
    }
    peers.put(name, peer);
  }

  private void addRoute(Setting setting) {
    Peer from = peer(setting.require("from"));
    Peer to = peer(setting.require("to"));
    Route route =
        new Route(
            from.name(),
            to.name(),
            Set.copyOf(setting.require("allow").list(service -> service.oneOf(Service.class))),
            setting.get("keys").map(keys -> keys.oneOf(Route.Keys.class)).orElse(Route.Keys.SAME));
    if (from.is(to)) {
      throw setting.error("a route joins two different peers");
    }
    for (Route earlier : routes) {
      if (earlier.from().equals(route.from())
          && earlier.to().equals(route.to())
          && earlier.allow().stream().anyMatch(route.allow()::contains)) {
        throw setting.error(
            "an earlier route from " + from + " to " + to + " has the same service");
      }
    }
    routes.add(route);
  }

  private Peer peer(Setting name) {
    Peer peer = peers.get(name.text());
    if (peer == null) {
      throw name.expected("one of the peers " + peers.keySet());
    }
    return peer;
  }
}
