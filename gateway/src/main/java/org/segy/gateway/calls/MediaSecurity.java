package org.segy.gateway.calls;

import java.util.List;
import java.util.Optional;
import org.segy.gateway.media.SpeechProtection;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.CryptoLine;
import org.segy.gateway.signalling.Sdp;
import org.segy.gateway.store.Store;
import org.segy.mikeysakke.keys.TransportedKey;

/**
 * How speech is protected with one peer for one call. The defaults are those of a kind with no
 * keys.
 */
interface MediaSecurity extends AutoCloseable {
  /**
   * A PCK that a peer has sent.
   *
   * @param key on loan
   * @param useOnce to be made in the store with the audit record
   */
  record Received(TransportedKey key, Store.Change useOnce) {}

  /** Whether the gateway offers {@code RTP/SAVP}. */
  boolean isSecure();

  /** Refuses an SDP of the peer's that cannot be protected in this way. It changes nothing. */
  void check(Sdp peers) throws RefusedException;

  /** Commits to an SDP of the peer's. The keys in the result are on loan until the next call. */
  SpeechProtection agree(Sdp peers) throws RefusedException;

  /** The gateway's SDES keys, for an offer or else for the answer to the peer's. */
  default List<CryptoLine> crypto(Optional<Sdp> peersOffer) throws RefusedException {
    return List.of();
  }

  /** Opens the call's key, which this peer's user made. It blocks. */
  default Optional<Received> takeKey(Sdp peers, String initiator, String responder)
      throws RefusedException {
    return Optional.empty();
  }

  /** Wraps the call's key, or with none given a fresh one, for this peer's user. It blocks. */
  default Optional<byte[]> giveKey(
      Optional<TransportedKey> shared, String initiator, String responder) throws RefusedException {
    return Optional.empty();
  }

  /** What to send with the refusal of the peer's key. */
  default List<Body> redirect() {
    return List.of();
  }

  /** Erases the keys. */
  @Override
  default void close() {}
}
