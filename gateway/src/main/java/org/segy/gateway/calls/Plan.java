package org.segy.gateway.calls;

import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;

/** What policy has made of an invitation: all that differs between one kind of call and another. */
interface Plan {
  /** Decides on invitations. It computes no pairing and does not block. */
  @FunctionalInterface
  interface Maker {
    Plan plan(Peer from, Invitation invitation) throws RefusedException;
  }

  /** The far peer. */
  Peer to();

  /** What to ask of the far peer. Its controller is one end or the other. */
  Invitation invitation();

  /** Whether a key from one peer may be given to the other. */
  boolean sharesKey();

  /** Whether the callee makes the key, and sends it in the answer. */
  boolean keyInAnswer();

  MediaSecurity security(Hop hop, boolean peerIsCaller);
}
