package org.segy.gateway.groups.documents;

import static org.segy.kms.text.Text.quote;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.w3c.dom.Element;

/** A group document (TS 24.481 7.2), with its names turned into MC service IDs. It is immutable. */
public final class GroupDocument {
  private static final Pattern SPECIFIED =
      Pattern.compile(
          "group|list-service|display-name|list|entry|ruleset|rule|conditions|actions|identity|one|many|except"
              + "|is-list-member|join-handling|supported-services|service|group-media|mcptt-speech|anyExt|owner"
              + "|allow-(initiate-conference|MCPTT-emergency-(call|alert)|imminent-peril-call)"
              + "|preferred-voice-encodings|encoding|level-within-(group|user)-hierarchy|user-priority"
              + "|participant-type|protect-(media|floor-control-signalling)|constituent-MCPTT-group-IDs?"
              + "|require-multicast-floor-control-signalling|off-network-.*"
              + "|on-network-(invite-members|disabled|group-priority|max-participant-count|temporary"
              + "|regrouped|required|recvonly|hang-timer|maximum-duration|minimum-number-to-start"
              + "|.*-cancellation-timeout|.*-of-required-members"
              + "|allow-(getting-(member|affiliation)-list|conference-state))");

  private final Set<String> members = new LinkedHashSet<>();
  private final Set<String> listeners = new HashSet<>();
  private final List<String> constituents = new ArrayList<>();
  private final List<Regrouped> regroups = new ArrayList<>();
  private final Ruleset ruleset;
  private final Traits traits;

  private GroupDocument(Element service, IdentityMap naming) throws RefusedException {
    ruleset = new Ruleset(service, naming);
    traits =
        new Traits(
            Elements.one(service, "on-network-disabled").isPresent(),
            Elements.flag(service, "on-network-invite-members", false),
            Elements.flag(service, "protect-media", true),
            Elements.flag(service, "protect-floor-control-signalling", true),
            Elements.one(service, "require-multicast-floor-control-signalling").isPresent());
    for (Element regrouped : Elements.all(service, Regrouped.ELEMENT)) {
      regroups.add(Regrouped.read(regrouped).renamed(naming::fromPeer));
    }
    Optional<Element> temporary = Elements.one(service, "on-network-temporary");
    if (temporary.isPresent()) {
      // Its entries are these same groups, and not users.
      Regrouped.constituents(temporary.get())
          .forEach(name -> constituents.add(naming.fromPeer(name)));
    } else {
      addMembers(service, naming);
    }
  }

  /**
   * Reads a document, which must be the given group's.
   *
   * @param naming that of the group's home
   */
  public static GroupDocument read(byte[] octets, String group, IdentityMap naming)
      throws RefusedException {
    Element root = Elements.parse(octets);
    Element service = Elements.listService(root);
    Elements.requireUnderstood(root, SPECIFIED.asMatchPredicate());
    String uri = Elements.uri(service, "uri");
    if (!naming.fromPeer(uri).equals(group)) {
      throw Elements.malformed(service, "is that of " + quote(uri) + ", not " + quote(group));
    } else if (!Elements.all(service, "GKTPs").isEmpty()) {
      throw Elements.malformed(
          service, "has <GKTPs>, so this is a GKTP document, not a group document");
    }
    return new GroupDocument(service, naming);
  }

  private void addMembers(Element parent, IdentityMap naming) throws RefusedException {
    for (Element list : Elements.all(parent, "list")) {
      for (Element entry : Elements.all(list, "entry")) {
        String member = naming.fromPeer(Elements.uri(entry, "uri"));
        if (members.add(member) && members.size() > Group.MAX_MEMBERS) {
          throw new RefusedException(
              Refusal.OVERSIZED, "<list> has more than " + Group.MAX_MEMBERS + " members");
        }
        if (!Elements.all(entry, "on-network-recvonly").isEmpty()) {
          listeners.add(member);
        }
      }
      addMembers(list, naming);
    }
  }

  public Set<String> members() {
    return Collections.unmodifiableSet(members);
  }

  public boolean onlyReceives(String member) {
    return listeners.contains(member);
  }

  public boolean allows(String member, Action action) {
    return ruleset.allows(member, action);
  }

  public Traits traits() {
    return traits;
  }

  /** Not empty if this is a temporary group. */
  public List<String> constituents() {
    return Collections.unmodifiableList(constituents);
  }

  /** The temporary groups that this one is part of. */
  public List<Regrouped> regroups() {
    return Collections.unmodifiableList(regroups);
  }
}
