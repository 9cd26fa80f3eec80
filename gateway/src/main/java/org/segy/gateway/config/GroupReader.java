package org.segy.gateway.config;

import static org.segy.kms.text.Text.quote;

import java.net.URI;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.segy.gateway.groups.documents.GroupDocument;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.IdentityPattern;
import org.segy.gateway.policy.IdentitySet;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.PeerGms;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Xml;

/** Reads one entry of {@code groups}, and a peer's {@code gms}. */
final class GroupReader {
  private enum Type {
    CHAT,
    PRE_ARRANGED
  }

  private final Collection<Peer> peers;
  private final Function<Setting, Peer> peerNamed;

  GroupReader(Collection<Peer> peers, Function<Setting, Peer> peerNamed) {
    this.peers = peers;
    this.peerNamed = peerNamed;
  }

  Group read(String id, Setting group) {
    if (!IdentityPattern.isWellFormed(id) || id.contains("*")) {
      throw group.error("a group is named by one URI, with no pattern");
    }
    Peer home = peerNamed.apply(group.require("home"));
    for (Peer other : peers) {
      if (!other.is(home) && other.identities().contains(id)) {
        throw group.error("the group's ID belongs to " + other + ", not to its home " + home);
      }
    }
    Group.Definition definition = definition(id, group, home);
    Group.Regrouping regrouping =
        new Group.Regrouping(
            Set.copyOf(group.section("regroup-by").list(name -> peerNamed.apply(name).name())),
            group.section("constituents").list(GroupReader::uri));
    Optional<IdentitySet> members = group.get("members").map(this::members);
    boolean temporary = !regrouping.constituents().isEmpty();
    if (temporary && members.isPresent()) {
      throw group.require("members").error("a temporary group's members are its constituents'");
    } else if (!temporary && members.isEmpty() && definition instanceof Group.Inline) {
      throw group.missing("members");
    }
    List<String> standIns = group.section("subscribe-as").list(who -> standIn(who, home));
    return new Group(
        id,
        home.name(),
        members,
        definition,
        standIns,
        rekeying(group.section("rekey")),
        regrouping);
  }

  private static Group.Definition definition(String id, Setting group, Peer home) {
    Optional<Setting> document = group.get("document");
    if (document.isEmpty()) {
      Type type = group.get("type").map(value -> value.oneOf(Type.class)).orElse(Type.CHAT);
      return new Group.Inline(type == Type.PRE_ARRANGED, group.flag("multicast-floor-control"));
    }
    for (String key : List.of("type", "multicast-floor-control")) {
      if (group.get(key).isPresent()) {
        throw group.require(key).error("the group's document decides this");
      }
    }
    Setting source = document.get();
    if (source.text().equals("xcap")) {
      if (home.gms().xcapRoot().isEmpty()) {
        throw source.error("needs the gms.xcap-root of " + home);
      }
      return new Group.AtHome();
    }
    try {
      GroupDocument.read(source.fileContent(Xml.MAX_OCTETS), id, home.identityMap());
    } catch (RefusedException e) {
      throw source.error(source.path() + ": " + e.getMessage());
    }
    return new Group.InFile(source.path());
  }

  private IdentitySet members(Setting members) {
    if (members.list().size() > Group.MAX_MEMBERS) {
      throw members.error("a group has at most " + Group.MAX_MEMBERS + " members");
    }
    return new IdentitySet(members.list(this::member));
  }

  private IdentityPattern member(Setting setting) {
    IdentityPattern pattern = setting.parse(IdentityPattern::new);
    if (peers.stream().noneMatch(peer -> peer.identities().overlaps(pattern))) {
      throw setting.error(quote(pattern.text()) + " belongs to no peer");
    }
    return pattern;
  }

  private String standIn(Setting setting, Peer home) {
    String id = uri(setting);
    if (peers.stream().noneMatch(peer -> !peer.is(home) && peer.identities().contains(id))) {
      throw setting.error(quote(id) + " must belong to a peer other than the home " + home);
    }
    return id;
  }

  private static Group.Rekeying rekeying(Setting rekey) {
    Group.Rekeying usual = Group.Rekeying.USUAL;
    Duration every =
        rekey
            .get("every")
            .map(time -> time.duration(Duration.ofSeconds(2), Duration.ofDays(3650)))
            .orElse(usual.every());
    Duration most = every.dividedBy(2);
    Duration notice =
        rekey
            .get("notice")
            .map(time -> time.duration(Duration.ZERO, most))
            .orElse(Collections.min(List.of(usual.notice(), most)));
    return new Group.Rekeying(every, notice);
  }

  static PeerGms gms(Setting peer, IdentitySet identities) {
    Setting gms = peer.section("gms");
    if (gms.get("xcap-root").isPresent() && peer.get("tls").isEmpty()) {
      throw gms.require("xcap-root").error("needs the peer's tls.trust");
    }
    boolean hasToken =
        Stream.of("token", "token-file", "token-credential")
            .anyMatch(key -> gms.get(key).isPresent());
    return new PeerGms(
        gms.get("psi").map(GroupReader::uri),
        gms.get("xcap-root").map(GroupReader::xcapRoot),
        hasToken ? Optional.of(TokenReader.secretFile(gms, "token")) : Optional.empty(),
        gms.section("mkfc-servers").list(server -> PeerReader.server(server, identities)),
        gms.get("max-expires")
            .map(time -> time.duration(Duration.ofSeconds(1), Duration.ofDays(1)))
            .orElse(PeerGms.USUAL.maxExpires()),
        Set.copyOf(gms.section("options").list(option -> option.oneOf(PeerGms.Option.class))));
  }

  private static URI xcapRoot(Setting setting) {
    URI root = setting.parse(text -> URI.create(text.endsWith("/") ? text : text + "/"));
    if (!"https".equals(root.getScheme())
        || root.getHost() == null
        || root.getUserInfo() != null
        || root.getQuery() != null
        || root.getFragment() != null) {
      throw setting.error("expected a URL such as https://gms.agency.example/xcap/");
    }
    return root;
  }

  private static String uri(Setting setting) {
    if (!setting.parse(IdentityPattern::new).isLiteral()) {
      throw setting.expected("one URI, with no pattern");
    }
    return setting.text();
  }
}
