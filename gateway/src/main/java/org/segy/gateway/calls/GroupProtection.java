package org.segy.gateway.calls;

import static org.segy.kms.text.Text.quote;

import java.util.Optional;
import org.segy.gateway.groups.GroupDirectory;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/**
 * What a group demands of the media with an MC peer. While it is regrouped, the temporary group
 * decides (TS 24.481 7.7.8).
 *
 * @param keyedAs the group whose GMK is to be sent with
 */
record GroupProtection(String keyedAs, boolean speech, Floor floor) {
  /** Whether floor control goes under the SPK. */
  enum Floor {
    PROTECTED,
    /** No document speaks, so the peer's {@code spk} setting does. */
    AS_THE_PEER,
    CLEAR
  }

  static GroupProtection of(GroupRules group, GroupDirectory directory) {
    GroupRules ruling = group.regroupedInto().flatMap(directory::find).orElse(group);
    Floor floor = hasDocument(group) || hasDocument(ruling) ? Floor.PROTECTED : Floor.AS_THE_PEER;
    return new GroupProtection(
        ruling.id(), ruling.protectsMedia(), ruling.protectsFloorControl() ? floor : Floor.CLEAR);
  }

  private static boolean hasDocument(GroupRules group) {
    return !(group.settings().definition() instanceof Group.Inline);
  }

  /** Whether a call that was set up under the other can go on under this. */
  boolean isLike(GroupProtection other) {
    return speech == other.speech && (floor == Floor.CLEAR) == (other.floor == Floor.CLEAR);
  }

  boolean needsKeyAt(Peer peer) {
    return speech && peer.usesMikeySakke();
  }

  /** Why speech with a peer could not cross now, if it could not. */
  Optional<RefusedException> missingKey(Peer peer, GroupDirectory directory) {
    if (!needsKeyAt(peer) || directory.keys(keyedAs, peer.name()).current() != null) {
      return Optional.empty();
    }
    return Optional.of(
        new RefusedException(
            Refusal.NO_GROUP_KEY, "no GMK of " + quote(keyedAs) + " is live at " + peer));
  }

  void checkFloor(Peer peer, HopSettings hop) throws RefusedException {
    if (floor == Floor.PROTECTED
        && peer.usesMikeySakke()
        && !hop.spk().uses().contains(HopSettings.SpkUse.FLOOR_CONTROL)) {
      throw new RefusedException(
          Refusal.FLOOR_UNPROTECTED,
          quote(keyedAs) + " protects floor control, and the spk of " + peer + " does not");
    }
  }
}
