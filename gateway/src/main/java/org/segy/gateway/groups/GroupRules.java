package org.segy.gateway.groups;

import static org.segy.kms.text.Text.quote;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.segy.gateway.groups.documents.Action;
import org.segy.gateway.groups.documents.GroupDocument;
import org.segy.gateway.groups.documents.Regrouped;
import org.segy.gateway.groups.documents.Traits;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.IdentitySet;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.keys.KeyType;

/** Who may do what in one group, as things stood at one moment. Users are MC service IDs. */
public final class GroupRules {
  private static final Traits CLOSED = new Traits(true, false, true, true, false);

  private final Group group;
  private final Peer home;
  private final Optional<GroupDocument> document;
  private final Traits traits;
  private final List<String> temporaries;
  private final List<GroupRules> constituents;

  private GroupRules(
      Group group,
      Peer home,
      Optional<GroupDocument> document,
      Traits traits,
      List<String> temporaries,
      List<GroupRules> constituents) {
    this.group = group;
    this.home = home;
    this.document = document;
    this.traits = traits;
    this.temporaries = temporaries;
    this.constituents = constituents;
  }

  /** A group whose document is not to hand is disabled, and has no members. */
  static GroupRules of(Group group, Peer home, Optional<GroupDocument> document) {
    Traits traits =
        group.definition() instanceof Group.Inline inline
            ? new Traits(false, inline.preArranged(), true, true, inline.multicastFloorControl())
            : document.map(GroupDocument::traits).orElse(CLOSED);
    return new GroupRules(group, home, document, traits, List.of(), List.of());
  }

  /** A temporary group that the configuration does not name. */
  static GroupRules temporary(Regrouped regrouped, Peer primary, GroupRules constituent) {
    Traits traits =
        new Traits(
            false,
            constituent.isPreArranged(),
            regrouped.protectsMedia(),
            regrouped.protectsFloorControl(),
            false);
    Group group = new Group(regrouped.temporary(), primary.name(), Optional.empty());
    return new GroupRules(group, primary, Optional.empty(), traits, List.of(), List.of());
  }

  GroupRules partOf(List<String> groups) {
    return new GroupRules(group, home, document, traits, groups, constituents);
  }

  GroupRules including(GroupRules constituent) {
    List<GroupRules> more = Stream.concat(constituents.stream(), Stream.of(constituent)).toList();
    return new GroupRules(group, home, document, traits, temporaries, more);
  }

  public String id() {
    return group.id();
  }

  public Peer home() {
    return home;
  }

  /** What the configuration says of it. */
  public Group settings() {
    return group;
  }

  /** Whom its keys are signed as. */
  public String groupServer() {
    return groupServer(home, id());
  }

  /** The home's first group server, or if it lists none, {@code gms} in the group's domain. */
  public static String groupServer(Peer home, String group) {
    return home.groupServers().stream()
        .findFirst()
        .orElse("sip:gms@" + group.substring(group.indexOf('@') + 1));
  }

  /** The home answers for its own users, so they all count. Keys go only to {@link #lists}. */
  public boolean isMember(String user) {
    return home.identities().contains(user)
        || lists(user)
        || (withinCeiling(user) && constituents.stream().anyMatch(part -> part.isMember(user)));
  }

  public void requireMember(String user) throws RefusedException {
    if (!isMember(user)) {
      throw new RefusedException(
          Refusal.NOT_A_MEMBER, quote(user) + " is not a member of " + quote(id()));
    }
  }

  /** Whether the configuration and the document, where each is given, both name the user. */
  public boolean lists(String user) {
    boolean named =
        group.definition() instanceof Group.Inline
            ? group.members().isPresent()
            : document.isPresent() && document.get().members().contains(user);
    return (named || constituents.stream().anyMatch(part -> part.lists(user)))
        && withinCeiling(user);
  }

  public boolean may(String user, Action action) {
    if (isDisabled() || !isMember(user)) {
      return false;
    } else if (home.identities().contains(user) && !lists(user)) {
      return true;
    } else if (!constituents.isEmpty()) {
      return constituents.stream().anyMatch(part -> part.may(user, action));
    }
    return document.map(rules -> rules.allows(user, action)).orElse(true);
  }

  public boolean mayTalk(String user) {
    if (!constituents.isEmpty() && !home.identities().contains(user)) {
      return !isDisabled()
          && isMember(user)
          && constituents.stream().anyMatch(part -> part.mayTalk(user));
    }
    return document.filter(rules -> rules.onlyReceives(user)).isEmpty()
        && (may(user, Action.JOIN) || may(user, Action.START));
  }

  /** The listed members who are spelt out, rather than only covered by a pattern. */
  public Stream<String> namedMembers() {
    Set<String> own =
        group.definition() instanceof Group.Inline
            ? group.members().map(IdentitySet::literals).orElse(Set.of())
            : document.map(GroupDocument::members).orElse(Set.of());
    return Stream.concat(own.stream(), constituents.stream().flatMap(GroupRules::namedMembers))
        .filter(this::withinCeiling);
  }

  public boolean isDisabled() {
    return traits.disabled();
  }

  /** False for a chat group. */
  public boolean isPreArranged() {
    return traits.preArranged();
  }

  public boolean protectsMedia() {
    return traits.protectsMedia();
  }

  public boolean protectsFloorControl() {
    return traits.protectsFloorControl();
  }

  /** The temporary group that it is part of. */
  public Optional<String> regroupedInto() {
    return temporaries.stream().findFirst();
  }

  /** Of a temporary group, the configured groups that are part of it now. */
  public List<String> constituents() {
    return constituents.stream().map(GroupRules::id).toList();
  }

  /** The groups that the configuration or the document says it is made of. */
  public List<String> declaredConstituents() {
    List<String> configured = group.regrouping().constituents();
    return configured.isEmpty()
        ? document.map(GroupDocument::constituents).orElse(List.of())
        : configured;
  }

  /** Whether it should have a document, and has none. */
  public boolean lacksDocument() {
    return document.isEmpty() && !(group.definition() instanceof Group.Inline);
  }

  /** TS 24.481 7.7.11. */
  boolean needs(KeyType type) {
    return type == KeyType.GMK
        ? protectsMedia()
        : protectsFloorControl() && traits.multicastFloorControl();
  }

  /** The identities and patterns at one peer to which keys may go. */
  Set<String> roster(Peer peer) {
    Set<String> roster = new TreeSet<>();
    namedMembers().filter(peer.identities()::contains).forEach(roster::add);
    if (group.definition() instanceof Group.Inline) {
      group.members().stream()
          .flatMap(members -> members.wildcards().stream())
          .filter(peer.identities()::overlaps)
          .forEach(pattern -> roster.add(pattern.text()));
    }
    for (GroupRules part : constituents) {
      roster.addAll(part.home.is(peer) ? Set.of(part.id()) : part.roster(peer));
    }
    return roster;
  }

  private boolean withinCeiling(String user) {
    return group.members().map(members -> members.contains(user)).orElse(true);
  }
}
