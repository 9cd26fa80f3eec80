package org.segy.gateway.media;

import org.jspecify.annotations.Nullable;
import org.segy.gateway.media.srtp.Packet;

/**
 * Removes and adds one leg's speech protection. Talkers are named as that leg's peer knows them.
 */
sealed interface Speech extends AutoCloseable permits PlainSpeech, PairwiseSpeech, GroupSpeech {
  /** Verifies and decrypts a packet from the peer. */
  Outcome open(Packet wire, @Nullable String talker, Packet plain);

  /** Protects a packet for the peer. It may rewrite the header of {@code plain}. */
  Outcome seal(Packet plain, @Nullable String talker, long now, int clockRate, Packet wire);

  /** Whether this leg's peer holds the key that the other leg's peer sends with. */
  boolean sharesKeyWith(Speech source);

  /**
   * If the peer can read the packet that {@code source} has just opened, readies it for sending.
   */
  default boolean passOn(Speech source, Packet wire) {
    return sharesKeyWith(source);
  }

  /** The stream that {@link #seal} makes, or null if it leaves the source's as it is. */
  @Nullable OutboundStream stream();

  /** The peer asks for an SSRC in the speech that it gets. */
  void dictate(int ssrc);

  /** Erases keys that were withdrawn. */
  default void sweep() {}

  @Override
  void close();
}
