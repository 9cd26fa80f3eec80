package org.segy.gateway.calls;

import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.groups.GroupDirectory;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.policy.Peer;

/**
 * Who may talk in a group from one peer, by the names that the peer uses. The relay asks for each
 * packet, under its bridge's lock, so a change of the rules takes effect with the next one.
 */
final class Talkers implements Predicate<String> {
  private final GroupDirectory directory;
  private final String group;
  private final Peer peer;
  private @Nullable GroupRules judgedBy;
  private String judged = "";
  private boolean allowed;

  Talkers(GroupDirectory directory, String group, Peer peer) {
    this.directory = directory;
    this.group = group;
    this.peer = peer;
  }

  @Override
  public boolean test(String name) {
    GroupRules rules = directory.find(group).orElse(null);
    if (rules != judgedBy || !name.equals(judged)) {
      allowed = rules != null && judge(rules, peer.identityMap().fromPeer(name));
      judgedBy = rules;
      judged = name;
    }
    return allowed;
  }

  /** The home relays everyone, those whom the gateway does not know among them. */
  private boolean judge(GroupRules rules, String user) {
    if (rules.home().is(peer)) {
      return rules.isMember(user) ? rules.mayTalk(user) : !rules.isDisabled();
    }
    return peer.identities().contains(user) && rules.mayTalk(user);
  }
}
