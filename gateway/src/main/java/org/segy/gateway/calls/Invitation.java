package org.segy.gateway.calls;

import java.util.List;
import java.util.Optional;

/**
 * What an INVITE asks for, in no peer's dialect. Everyone is named by MC service ID.
 *
 * @param type the MCPTT session type
 * @param callees one, except in a first-to-answer call; the group, if a member dials into it
 * @param group present in a group call
 * @param controller which end has the controlling function, and so the floor control server
 * @param hopsLeft the Max-Forwards that it came with
 */
record Invitation(
    String type,
    String caller,
    List<String> callees,
    Optional<InGroup> group,
    Controller controller,
    Marks marks,
    int hopsLeft) {
  static final String PRIVATE = "private";
  static final String FIRST_TO_ANSWER = "first-to-answer";
  static final String PRE_ARRANGED = "prearranged";
  static final String CHAT = "chat";

  /**
   * What only a group call has.
   *
   * @param client the client ID of a member who dials in
   * @param constituent in a temporary group, the one through which the member belongs to it
   */
  record InGroup(String id, Optional<String> client, Optional<String> constituent) {
    static InGroup of(String id) {
      return new InGroup(id, Optional.empty(), Optional.empty());
    }

    /** A group's call is controlled at its home, whichever end starts it. */
    Controller controller(List<String> callees) {
      return callees.contains(id) ? Controller.CALLEE : Controller.CALLER;
    }
  }

  /** The ends of a call. */
  enum Controller {
    CALLER,
    CALLEE,
    /** Plain SIP has no such function, so the far peer's settings decide. */
    EITHER
  }

  static boolean isGroupType(String type) {
    return type.equals(PRE_ARRANGED) || type.equals(CHAT);
  }

  Invitation as(String groupType, InGroup inGroup) {
    return new Invitation(
        groupType, caller, callees, Optional.of(inGroup), controller, marks, hopsLeft);
  }

  /** The group's invitation to the caller, for a call that the gateway makes to both. */
  Invitation reversed() {
    return new Invitation(
        type, callees.get(0), List.of(caller), group, Controller.CALLER, marks, hopsLeft);
  }

  Invitation controlledBy(Controller end) {
    return new Invitation(type, caller, callees, group, end, marks, hopsLeft);
  }
}
