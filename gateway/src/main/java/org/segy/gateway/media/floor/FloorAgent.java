package org.segy.gateway.media.floor;

import java.util.Optional;

/**
 * Takes part in floor control on behalf of a <em>local</em> talker who has none, with a
 * <em>remote</em> party who has. Times are milliseconds of a monotonic clock. Not thread-safe.
 */
public sealed interface FloorAgent permits FloorParticipant, FloorServer {
  /** A pause this long ends a talk burst. Shorter ones occur between words. */
  long HANG_MILLIS = 800;

  /** What to do with the local talker's speech. */
  enum Gate {
    OPEN,
    HOLD,
    SHUT
  }

  /** The call that an agent works in. Its answers may change at any time. */
  interface Call {
    void send(FloorMessage message);

    /** The local talker, as the remote party knows them. */
    Optional<String> localTalker();

    /** The SSRC with which the local talker's speech reaches the remote party. */
    int localSsrc();

    /** The floor priority, 0 to 255. */
    int priority();

    /** The call's {@link Indicator} bits. */
    int indicator();

    /** Whether a remote user, or the remote party's default talker, may talk. */
    boolean mayTalk(Optional<String> remoteUser);

    /** Says who now talks on the remote side; empty for its default talker. */
    void remoteTalker(Optional<String> remoteUser);
  }

  /** Called once, first. */
  void start(long now);

  void receive(FloorMessage message, long now);

  /** The local talker is heard. */
  void localSpeech(long now);

  /** Speech came from the remote party; returns whether to pass it on. */
  boolean remoteSpeech(long now);

  /** Runs the timers. Call it every few tens of milliseconds. */
  void tick(long now);

  Gate gate();
}
