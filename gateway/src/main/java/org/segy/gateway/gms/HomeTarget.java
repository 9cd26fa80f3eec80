package org.segy.gateway.gms;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.groups.Rulebook;
import org.segy.gateway.groups.documents.XcapDiff;
import org.segy.gateway.groups.documents.XcapPath;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.PeerGms;
import org.segy.gateway.policy.Service;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.McInfo;
import org.segy.gateway.signalling.McService;
import org.segy.gateway.signalling.ResourceLists;
import org.segy.gateway.sip.SipRequest;

/**
 * A group whose keys the gateway wants from its home GMS. One subscription brings them for all.
 *
 * @param standIns whom it may subscribe as, in order of preference
 */
record HomeTarget(GroupRules group, List<String> standIns) {
  private static final int MAX_STAND_INS = 16;

  /** Those whom the configuration, the document or a regroup names. It may be slow. */
  static HomeTarget of(GroupRules group, Rulebook rulebook) {
    Stream<String> named =
        isTemporary(group)
            ? group.constituents().stream()
            : group.settings().standIns().isEmpty()
                ? group.namedMembers()
                : group.settings().standIns().stream();
    return new HomeTarget(
        group,
        named.filter(id -> isFar(id, group, rulebook.boundary())).limit(MAX_STAND_INS).toList());
  }

  /** With the members who have shown themselves, unless the configuration has chosen. */
  HomeTarget with(List<String> joined, Boundary boundary) {
    if (isTemporary(group) || !group.settings().standIns().isEmpty()) {
      return this;
    }
    Stream<String> more =
        joined.stream().filter(id -> group.lists(id) && isFar(id, group, boundary));
    return new HomeTarget(group, Stream.concat(standIns.stream(), more).distinct().toList());
  }

  /** Whether the home can be subscribed to at all, and there is someone to do it as. */
  boolean isPossible() {
    Peer home = group.home();
    return home.usesMikeySakke()
        && !home.groupServers().isEmpty()
        && !home.gms().has(PeerGms.Option.NO_SUBSCRIPTIONS)
        && !standIns.isEmpty();
  }

  /** Whether a subscription that runs in this name may go on. */
  boolean allows(String standIn) {
    return standIns.contains(standIn)
        || (!isTemporary(group) && group.settings().standIns().isEmpty() && group.lists(standIn));
  }

  SipRequest subscribe(String standIn, Hop hop, long seconds, boolean first) {
    Peer home = group.home();
    String name = home.identityMap().toPeer(group.id());
    boolean encoded = home.gms().has(PeerGms.Option.ENCODED_GROUP_IDS);
    List<String> entries = new ArrayList<>(List.of(XcapPath.ofKeys(name, encoded)));
    if (group.settings().definition() instanceof Group.AtHome) {
      entries.add(XcapPath.ofGroup(name, encoded));
    }
    List<Body> bodies = new ArrayList<>();
    if (first) {
      McInfo.Field role =
          isTemporary(group) ? McInfo.Field.CALLING_GROUP : McInfo.Field.CALLING_USER;
      bodies.add(
          McInfo.EMPTY.with(role, home.identityMap().toPeer(standIn)).toBody(McService.MCPTT));
    }
    bodies.add(ResourceLists.toBody(entries));
    String psi = home.gms().psi().orElse(home.identityMap().toPeer(group.groupServer()));
    String own = hop.settings().gatewayPsi();
    Headers headers =
        McService.MCPTT
            .requestHeaders()
            .only("P-Asserted-Service")
            .with("P-Asserted-Identity", "<" + own + ">")
            .with("Event", SubscribeHandler.EVENT)
            .with("Accept", XcapDiff.MEDIA_TYPE)
            .with("Expires", Long.toString(seconds));
    return new SipRequest("SUBSCRIBE", psi, own, psi, headers, hop.seal(bodies));
  }

  private static boolean isTemporary(GroupRules group) {
    return !group.constituents().isEmpty();
  }

  private static boolean isFar(String id, GroupRules group, Boundary boundary) {
    return boundary
        .findOwner(id)
        .flatMap(owner -> boundary.findRoute(group.home(), owner, Service.GROUP_KEY))
        .isPresent();
  }
}
