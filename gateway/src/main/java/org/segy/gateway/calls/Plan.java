package org.segy.gateway.calls;

import java.util.function.Predicate;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;

/** What policy has made of an invitation: all that differs between one kind of call and another. */
interface Plan {
  /** Decides on invitations. It computes no pairing and does not block. */
  @FunctionalInterface
  interface Maker {
    Plan plan(Peer from, Invitation invitation) throws RefusedException;
  }

  /**
   * What a call adds to one peer's own settings.
   *
   * @param mayTalk takes a user's name at that peer
   * @param protectsFloor false to leave floor control and RTCP clear, even with an SPK
   */
  record LegRules(Predicate<String> mayTalk, boolean protectsFloor) {}

  /** The far peer. */
  Peer to();

  /** What to ask of the far peer. Its controller is one end or the other. */
  Invitation invitation();

  /** Whether a key from one peer may be given to the other. */
  boolean sharesKey();

  /** Whether the callee makes the key, and sends it in the answer. */
  boolean keyInAnswer();

  MediaSecurity security(Hop hop, boolean peerIsCaller) throws RefusedException;

  default LegRules legRules(Peer peer) {
    return new LegRules(anyone -> true, true);
  }

  /**
   * Does, on the loop, whatever must come before the call is passed on.
   *
   * @param held takes what is to be undone, on the loop, when the call ends
   */
  default void prepare(Resources held, Runnable ready) {
    ready.run();
  }

  /** Refuses marks that one end newly raises, and may not. */
  default void checkMarks(boolean fromCaller, Marks raised) throws RefusedException {}

  /** Refuses a call that may not go on. It runs on the loop, several times a second. */
  default void review() throws RefusedException {}
}
