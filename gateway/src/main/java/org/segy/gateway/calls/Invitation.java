package org.segy.gateway.calls;

import java.util.List;
import java.util.Optional;

/**
 * What an INVITE asks for, in no peer's dialect. Everyone is named by MC service ID.
 *
 * @param type the MCPTT session type
 * @param callees one, except in a first-to-answer call
 * @param group the calling group, in an invitation to one of its members
 * @param controller which end has the controlling function, and so the floor control server
 * @param hopsLeft the Max-Forwards that it came with
 */
record Invitation(
    String type,
    String caller,
    List<String> callees,
    Optional<String> group,
    Controller controller,
    Marks marks,
    int hopsLeft) {
  static final String PRIVATE = "private";
  static final String FIRST_TO_ANSWER = "first-to-answer";

  /** The ends of a call. */
  enum Controller {
    CALLER,
    CALLEE,
    /** Plain SIP has no such function, so the far peer's settings decide. */
    EITHER
  }

  Invitation controlledBy(Controller end) {
    return new Invitation(type, caller, callees, group, end, marks, hopsLeft);
  }
}
