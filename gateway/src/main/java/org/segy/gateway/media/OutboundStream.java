package org.segy.gateway.media;

import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.ReplayWindow;
import org.segy.gateway.media.srtp.Rtp;

/**
 * The one RTP stream that the gateway encrypts towards a peer. The SSRC and the packet index make
 * the nonce, so both are the gateway's own and nothing that the source does can repeat them. While
 * the source counts sensibly its gaps and reordering are kept; when it jumps, rewinds or changes
 * SSRC, the stream carries on from its highest index.
 */
abstract sealed class OutboundStream permits CallStream, GroupStream {
  /** MAX_DROPOUT of RFC 3550 A.1. */
  private static final int MAX_GAP = 3000;

  private static final int MAX_DUPLICATES_IN_A_ROW = 2;
  private static final long QUIET_MILLIS = 200;
  private static final long PACKET_MILLIS = 20;

  private final ReplayWindow used = new ReplayWindow();
  private int ssrc;
  private long first;
  private long limit;
  private boolean keepsSequence;
  private long peerSsrc = Long.MIN_VALUE;

  // Of the source's packet that was given the highest index.
  private int source;
  private int sourceSequence;
  private int sourceTimestamp;
  private long sentAt;

  private int previousSource;
  private int timestampShift;
  private int duplicates;

  /** Moves to an SSRC and indexes that have never been used together, if there are any. */
  abstract void renew();

  /** Moves to this SSRC, if that can be done without repeating a nonce. */
  abstract void moveTo(int wanted);

  /** The indexes have run out. */
  void extend() {
    renew();
  }

  /** The peer asks for an SSRC. */
  final void dictate(int wanted) {
    if (wanted != ssrc && wanted != peerSsrc) {
      moveTo(wanted);
    }
  }

  /** The peer sent an authentic packet with this SSRC. */
  final void avoid(int heard) {
    peerSsrc = heard;
    if (heard == ssrc) {
      renew();
    }
  }

  /** Starts at a roll-over boundary, with the sequence number that the source has reached. */
  final void start(int newSsrc, long firstIndex, long indexLimit) {
    resume(newSsrc, firstIndex, indexLimit);
    keepsSequence = true;
  }

  /** Goes on with exactly this index. */
  final void resume(int newSsrc, long firstIndex, long indexLimit) {
    ssrc = newSsrc;
    first = firstIndex;
    limit = indexLimit;
    keepsSequence = false;
    timestampShift = 0;
    used.clear();
  }

  /** Rewrites a packet's header to make it part of this stream; its index is then unique. */
  final Outcome admit(Packet rtp, long now, int clockRate) {
    if (!hasRoom()) {
      extend();
      if (!hasRoom()) {
        return Outcome.NO_INDEX;
      }
    }
    if (!hasStarted()) {
      previousSource = Rtp.ssrc(rtp);
      return assign(rtp, keepsSequence ? first + Rtp.sequence(rtp) : first, now);
    }
    boolean recent = now - sentAt < QUIET_MILLIS;
    if (Rtp.ssrc(rtp) != source) {
      // Of two who talk at once, the later keeps the stream.
      if (recent && Rtp.ssrc(rtp) == previousSource) {
        return Outcome.OTHER_TALKER;
      }
      previousSource = source;
      return splice(rtp, now, clockRate);
    }
    int step = (short) (Rtp.sequence(rtp) - sourceSequence);
    long index = used.highest() + step;
    if (step <= MAX_GAP && index >= first && used.isFresh(index)) {
      return assign(rtp, index, now);
    }
    if (Rtp.timestamp(rtp) - sourceTimestamp > 0) {
      return assign(rtp, unusedIndex(), now);
    }
    if (recent && step <= 0 && step > -ReplayWindow.SIZE && duplicates < MAX_DUPLICATES_IN_A_ROW) {
      duplicates++;
      return Outcome.DUPLICATE;
    }
    return splice(rtp, now, clockRate);
  }

  private boolean hasRoom() {
    return unusedIndex() + MAX_GAP < limit;
  }

  /** The index of the packet that was just admitted. */
  final long indexOf(Packet rtp) {
    return used.highest() + (short) (Rtp.sequence(rtp) - used.highest());
  }

  /** Joins an unrelated run of packets to the stream, as a new talk burst. */
  private Outcome splice(Packet rtp, long now, int clockRate) {
    int elapsed = (int) (Math.max(now - sentAt, PACKET_MILLIS) * clockRate / 1000);
    timestampShift += sourceTimestamp + elapsed - Rtp.timestamp(rtp);
    Rtp.setMarker(rtp);
    return assign(rtp, unusedIndex(), now);
  }

  private Outcome assign(Packet rtp, long index, long now) {
    if (index > used.highest()) {
      source = Rtp.ssrc(rtp);
      sourceSequence = Rtp.sequence(rtp);
      sourceTimestamp = Rtp.timestamp(rtp);
      sentAt = now;
    }
    used.add(index);
    duplicates = 0;
    Rtp.setSsrc(rtp, ssrc);
    Rtp.setSequence(rtp, index);
    Rtp.setTimestamp(rtp, Rtp.timestamp(rtp) + timestampShift);
    return Outcome.OK;
  }

  final int ssrc() {
    return ssrc;
  }

  final boolean hasStarted() {
    return used.highest() >= 0;
  }

  /** The lowest index above all that were used. */
  final long unusedIndex() {
    return Math.max(first, used.highest() + 1);
  }

  final long limit() {
    return limit;
  }

  final int source() {
    return source;
  }

  /** What to add to one of this stream's sequence numbers to get the source's. */
  final int sourceSequenceShift() {
    return (short) (sourceSequence - used.highest());
  }

  final int timestampShift() {
    return timestampShift;
  }
}
