package org.segy.gateway.media;

import org.jspecify.annotations.Nullable;
import org.segy.gateway.media.srtp.MasterKey;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Rtp;
import org.segy.gateway.media.srtp.SrtpReceiver;
import org.segy.gateway.media.srtp.Status;

/** Speech under one key for each direction, from a PCK or from SDES. */
final class PairwiseSpeech implements Speech {
  private final Meters meters;
  private final CallStream stream = new CallStream();
  private Keying ours;
  private Keying theirs;
  private boolean acceptOpposite;
  private boolean heard;
  private boolean opposite;

  // Comparing keys copies them, so the answer is kept for as long as they are the same objects.
  private @Nullable Keying comparedWith;
  private boolean shared;

  PairwiseSpeech(MasterKey send, MasterKey receive, boolean acceptOpposite, Meters meters) {
    this.meters = meters;
    this.ours = new Keying(send.copy(), meters);
    this.theirs = new Keying(receive.copy(), meters);
    this.acceptOpposite = acceptOpposite;
  }

  /** Each direction keeps its state unless its own key changes. */
  void rekey(MasterKey send, MasterKey receive, boolean acceptOpposite) {
    this.acceptOpposite = acceptOpposite;
    if (!theirs.is(receive)) {
      SrtpReceiver previous = theirs.srtpReceiver();
      theirs = Keying.keepOrReplace(theirs, receive, meters);
      theirs.srtpReceiver().follow(previous);
      heard = false;
      opposite = false;
    }
    if (!ours.is(send)) {
      ours = Keying.keepOrReplace(ours, send, meters);
      comparedWith = null;
      // Receivers disagree on whether a new key resets the roll-over counter; a new SSRC does.
      stream.renew();
    }
  }

  @Override
  public Outcome open(Packet wire, @Nullable String talker, Packet plain) {
    Status status = (opposite ? ours : theirs).srtpReceiver().open(wire, plain);
    // The SSRC check keeps our own packets, sent back to us, from passing for the peer's.
    if (status == Status.BAD_TAG && acceptOpposite && !heard && Rtp.ssrc(wire) != stream.ssrc()) {
      status = ours.srtpReceiver().open(wire, plain);
      opposite = status == Status.OK;
    }
    if (status == Status.OK) {
      heard = true;
      stream.avoid(Rtp.ssrc(plain));
    }
    return Outcome.of(status);
  }

  @Override
  public Outcome seal(Packet plain, @Nullable String talker, long now, int clockRate, Packet wire) {
    Outcome admitted = stream.admit(plain, now, clockRate);
    if (admitted == Outcome.OK) {
      (opposite ? theirs : ours).srtpSealer().seal(plain, stream.indexOf(plain), wire);
    }
    return admitted;
  }

  @Override
  public boolean sharesKeyWith(Speech source) {
    if (!(source instanceof PairwiseSpeech other)) {
      return false;
    }
    if (comparedWith != other.theirs) {
      comparedWith = other.theirs;
      shared = ours.is(other.theirs);
    }
    return shared;
  }

  @Override
  public OutboundStream stream() {
    return stream;
  }

  @Override
  public void dictate(int ssrc) {
    stream.dictate(ssrc);
  }

  @Override
  public void close() {
    ours.close();
    theirs.close();
  }
}
