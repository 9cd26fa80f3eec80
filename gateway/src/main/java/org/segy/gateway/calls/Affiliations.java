package org.segy.gateway.calls;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.UUID;

/** What group calls need of affiliation (TS 24.379 clause 9). */
public interface Affiliations {
  /** One member's place in one group. Both are MC service IDs. */
  record Seat(String group, String member) {
    /** The client ID of a member who has no MC client. It is the same after a restart. */
    public String standInClient() {
      return "urn:uuid:" + UUID.nameUUIDFromBytes(member.getBytes(UTF_8));
    }
  }

  /**
   * Keeps a plain SIP member affiliated at the group's home until the result is run. Both belong on
   * the SIP loop.
   *
   * @param answered runs once the home has answered, whatever it says
   */
  Runnable hold(Seat seat, Runnable answered);

  /** Whether a member has left a group whose home knows no affiliation. It blocks. */
  boolean hasLeft(Seat seat);
}
