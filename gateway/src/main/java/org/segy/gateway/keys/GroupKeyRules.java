package org.segy.gateway.keys;

import static org.segy.kms.text.Text.quote;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** Who may issue a GMK or an MKFC, and who may be given it. */
final class GroupKeyRules {
  private GroupKeyRules() {}

  static void requireGroupServer(AuthenticMessage message) throws RefusedException {
    if (!message.from().groupServers().contains(message.initiator())) {
      throw new RefusedException(
          Refusal.NOT_A_GROUP_SERVER,
          quote(message.initiator()) + " is not among the group-servers of " + message.from());
    }
  }

  /**
   * The groups that a key serves, all of which must be the issuer's own.
   *
   * @param listed the names in the key parameters
   * @param claimed the name that came with the message
   */
  static List<Group> groups(
      Boundary boundary, Peer issuer, List<String> listed, Optional<String> claimed)
      throws RefusedException {
    if (listed.isEmpty() && claimed.isEmpty()) {
      throw new RefusedException(
          Refusal.UNKNOWN_GROUP, "the message lists no group for its key; name the group");
    } else if (!listed.isEmpty() && claimed.isPresent() && !listed.contains(claimed.get())) {
      throw new RefusedException(
          Refusal.IDENTITY_MISMATCH,
          "the key is for " + quote(String.join(", ", listed)) + ", not " + quote(claimed.get()));
    }
    List<Group> groups = new ArrayList<>();
    for (String name : listed.isEmpty() ? claimed.stream().toList() : listed) {
      Group group = boundary.group(issuer.identityMap().fromPeer(name));
      if (!group.home().equals(issuer.name())) {
        throw new RefusedException(
            Refusal.NOT_A_GROUP_SERVER,
            "the group %s is homed on %s, not %s".formatted(quote(name), group.home(), issuer));
      }
      groups.add(group);
    }
    return groups;
  }

  /** A key opens every group that it serves, so its holder must be a member of them all. */
  static void requireMember(Recipient recipient, List<Group> groups) throws RefusedException {
    for (Group group : groups) {
      if (!group.members().contains(recipient.id())) {
        throw new RefusedException(
            Refusal.NOT_ENTITLED,
            quote(recipient.id()) + " is not a member of " + quote(group.id()));
      }
    }
  }
}
