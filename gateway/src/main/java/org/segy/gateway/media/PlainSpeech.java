package org.segy.gateway.media;

import org.jspecify.annotations.Nullable;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Rtp;

/** Plain RTP. Headers cross as they are unless the peer dictates the SSRC. */
final class PlainSpeech implements Speech {
  private @Nullable CallStream stream;

  @Override
  public Outcome open(Packet wire, @Nullable String talker, Packet plain) {
    if (Rtp.headerLength(wire) < 0) {
      return Outcome.MALFORMED;
    }
    plain.copyFrom(wire);
    return Outcome.OK;
  }

  @Override
  public Outcome seal(Packet plain, @Nullable String talker, long now, int clockRate, Packet wire) {
    wire.copyFrom(plain);
    return stream == null ? Outcome.OK : stream.admit(wire, now, clockRate);
  }

  @Override
  public boolean sharesKeyWith(Speech source) {
    return false;
  }

  @Override
  public @Nullable OutboundStream stream() {
    return stream;
  }

  @Override
  public void dictate(int ssrc) {
    if (stream == null) {
      stream = new CallStream();
    }
    stream.dictate(ssrc);
  }

  @Override
  public void close() {}
}
