package org.segy.gateway.groups;

import static org.segy.kms.text.Text.quote;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.keys.AuthenticMessage;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/**
 * The groups that an arriving key is for, all of which must be its issuer's own.
 *
 * @param groups what the key is stored under
 * @param through whose members may be given it: the same groups, or a temporary group's constituent
 * @param temporary set when the key came as a regrouped group's
 */
record KeyScope(List<String> groups, List<GroupRules> through, Optional<String> temporary) {
  static void requireGroupServer(AuthenticMessage message) throws RefusedException {
    if (!message.from().groupServers().contains(message.initiator())) {
      throw new RefusedException(
          Refusal.NOT_A_GROUP_SERVER,
          quote(message.initiator()) + " is not among the group-servers of " + message.from());
    }
  }

  /** Takes the names in the key parameters, which the placement may supply but not contradict. */
  static KeyScope of(Rulebook rulebook, Peer issuer, List<String> names, Placement placement)
      throws RefusedException {
    IdentityMap naming = issuer.identityMap();
    List<String> listed = names.stream().map(naming::fromPeer).distinct().toList();
    Optional<String> claimed = placement.group().map(naming::fromPeer);
    if (claimed.isEmpty() && (listed.isEmpty() || placement.temporary().isPresent())) {
      throw new RefusedException(
          Refusal.UNKNOWN_GROUP, "the message lists no group for its key; name the group");
    } else if (placement.temporary().isPresent()) {
      GroupRules constituent = own(rulebook, issuer, claimed.orElseThrow());
      return regrouped(rulebook, constituent, naming.fromPeer(placement.temporary().get()), listed);
    } else if (!listed.isEmpty() && claimed.isPresent() && !listed.contains(claimed.get())) {
      throw mismatch(listed, claimed.get());
    }
    List<String> groups = listed.isEmpty() ? claimed.stream().toList() : listed;
    List<GroupRules> through = new ArrayList<>();
    for (String group : groups) {
      through.add(own(rulebook, issuer, group));
    }
    return new KeyScope(groups, through, Optional.empty());
  }

  /** No signature covers the container, so it must not turn another group's key into this one's. */
  private static KeyScope regrouped(
      Rulebook rulebook, GroupRules constituent, String temporary, List<String> listed)
      throws RefusedException {
    if (!rulebook.mayRegroup(constituent.home().name(), constituent, temporary)) {
      throw new RefusedException(
          Refusal.NOT_ENTITLED, quote(constituent.id()) + " cannot be part of " + quote(temporary));
    } else if (!listed.contains(temporary) && !List.of(constituent.id()).containsAll(listed)) {
      throw mismatch(listed, temporary);
    }
    return new KeyScope(List.of(temporary), List.of(constituent), Optional.of(temporary));
  }

  private static GroupRules own(Rulebook rulebook, Peer issuer, String id) throws RefusedException {
    GroupRules group = rulebook.rules(id);
    if (!group.home().is(issuer)) {
      throw new RefusedException(
          Refusal.NOT_A_GROUP_SERVER,
          "the group %s is homed on %s, not %s".formatted(quote(id), group.home(), issuer));
    }
    return group;
  }

  private static RefusedException mismatch(List<String> listed, String claimed) {
    return new RefusedException(
        Refusal.IDENTITY_MISMATCH,
        "the key is for " + quote(String.join(", ", listed)) + ", not " + quote(claimed));
  }
}
