package org.segy.gateway.media;

import org.jspecify.annotations.Nullable;
import org.segy.gateway.media.srtp.MasterKey;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Rtcp;
import org.segy.gateway.media.srtp.Sealer;

/** Removes and adds the protection of one leg's RTCP, or of its floor control. Plain at first. */
final class ControlChannel implements AutoCloseable {
  /** Peers count from 0 or 1 in each call under the same SPK, so our indexes stay above theirs. */
  private static final long FIRST_SPK_INDEX = 1 << 20;

  static final long SPK_INDEXES = Sealer.SRTCP_INDEXES - FIRST_SPK_INDEX;

  private final Meters meters;
  private @Nullable Keying ours;
  private @Nullable Keying theirs;
  private @Nullable IndexSupply durableIndexes;
  private long nextCallIndex;

  private int sentSsrc;
  private long lowestSent = Long.MAX_VALUE;
  private long highestSent = -1;

  ControlChannel(Meters meters) {
    this.meters = meters;
  }

  /** Without durable indexes the keys must be ones that end with the call. */
  void rekey(MasterKey send, MasterKey receive, @Nullable IndexSupply indexes) {
    ours = Keying.keepOrReplace(ours, send, meters);
    theirs = Keying.keepOrReplace(theirs, receive, meters);
    durableIndexes = indexes;
  }

  boolean isProtected() {
    return ours != null;
  }

  Outcome open(Packet wire, Packet plain) {
    if (!Rtcp.hasHeader(wire)) {
      return Outcome.MALFORMED;
    } else if (theirs == null) {
      plain.copyFrom(wire);
      return Outcome.OK;
    }
    // An SPK serves both directions, so our own packets would verify if they were sent back.
    if (durableIndexes != null && Rtcp.ssrc(wire) == sentSsrc) {
      long index = theirs.srtcpReceiver().claimedIndex(wire);
      if (index >= lowestSent && index <= highestSent) {
        return Outcome.REPLAYED;
      }
    }
    return Outcome.of(theirs.srtcpReceiver().open(wire, plain));
  }

  boolean hasHeard(int ssrc) {
    return theirs != null && theirs.srtcpReceiver().hasHeard(ssrc);
  }

  Outcome seal(Packet plain, Packet wire) {
    if (ours == null) {
      wire.copyFrom(plain);
      return Outcome.OK;
    }
    long index = takeIndex();
    if (index == IndexSupply.NONE) {
      return Outcome.NO_INDEX;
    }
    ours.srtcpSealer().seal(plain, index, wire);
    sentSsrc = Rtcp.ssrc(plain);
    lowestSent = Math.min(lowestSent, index);
    highestSent = Math.max(highestSent, index);
    return Outcome.OK;
  }

  private long takeIndex() {
    if (durableIndexes == null) {
      return nextCallIndex < Sealer.SRTCP_INDEXES ? nextCallIndex++ : IndexSupply.NONE;
    }
    long taken = durableIndexes.take();
    return taken == IndexSupply.NONE ? taken : FIRST_SPK_INDEX + taken;
  }

  @Override
  public void close() {
    Keying.erase(ours);
    Keying.erase(theirs);
  }
}
