package org.segy.gateway.keys;

import java.util.Optional;
import org.segy.gateway.policy.Peer;

/**
 * What the transport and the signalling say about an I_MESSAGE. The message must agree with every
 * claim, and a claim supplies an identity that the message hides.
 *
 * @param peer the authenticated sender; absent when an operator hands the message in
 * @param initiator in that peer's own naming, as in the message; so is the responder
 */
public record Claims(Optional<Peer> peer, Optional<String> initiator, Optional<String> responder) {
  /** For a message that travels beside the names of both parties. */
  public static Claims of(Peer peer, String initiator, String responder) {
    return new Claims(Optional.of(peer), Optional.of(initiator), Optional.of(responder));
  }
}
