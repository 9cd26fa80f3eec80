package org.segy.gateway.media.srtp;

/** Opens SRTCP under one master key. It accepts any first index, and no unencrypted packet. */
public final class SrtcpReceiver implements AutoCloseable {
  private final Transform transform;
  private final Sources sources = new Sources();

  public SrtcpReceiver(MasterKey master) {
    transform = Transform.of(master, true);
  }

  public Status open(Packet sealed, Packet out) {
    long index = claimedIndex(sealed);
    if (index < 0) {
      return Status.MALFORMED;
    }
    if (!sealed.holdsAt(transform.mkiOffset(sealed.length), transform.mki)) {
      return Status.UNKNOWN_KEY;
    }
    int ssrc = Rtcp.ssrc(sealed);
    ReplayWindow window = sources.find(ssrc);
    if (window != null && !window.isFresh(index)) {
      return Status.REPLAYED;
    }
    if (!transform.open(sealed, Rtcp.HEADER_OCTETS, sealed.length, ssrc, index, out)) {
      return Status.BAD_TAG;
    }
    sources.accept(ssrc, index);
    return Status.OK;
  }

  /** The index that a packet states, not yet verified, or -1 if it is not encrypted SRTCP. */
  public long claimedIndex(Packet sealed) {
    if (!Rtcp.hasHeader(sealed) || sealed.length < Rtcp.HEADER_OCTETS + transform.growth()) {
      return -1;
    }
    int word = sealed.word(transform.mkiOffset(sealed.length) - Integer.BYTES);
    return (word & Transform.ENCRYPTED) == 0 ? -1 : word & ~Transform.ENCRYPTED;
  }

  /** Whether an authentic packet has come with this SSRC. */
  public boolean hasHeard(int ssrc) {
    return sources.find(ssrc) != null;
  }

  @Override
  public void close() {
    transform.close();
  }
}
