package org.segy.gateway.media.srtp;

/** Opens SRTP under one master key: length, MKI, replay, tag, and only then a change of state. */
public final class SrtpReceiver implements AutoCloseable {
  private static final long ROLL_OVER = 1 << 16;

  private final Transform transform;
  private final Sources sources = new Sources();
  private int latestSsrc;
  private long latestIndex = -1;

  public SrtpReceiver(MasterKey master) {
    transform = Transform.of(master, false);
  }

  /** Prepares for a sender that changes key in mid-stream and keeps its roll-over counter. */
  public void follow(SrtpReceiver previousKey) {
    latestSsrc = previousKey.latestSsrc;
    latestIndex = previousKey.latestIndex;
  }

  public Status open(Packet sealed, Packet out) {
    return open(sealed, sealed.length, out);
  }

  /** Opens the first {@code end} octets, estimating the roll-over counter (RFC 3711 3.3.1). */
  public Status open(Packet sealed, int end, Packet out) {
    Status form = checkForm(sealed, end);
    if (form != Status.OK) {
      return form;
    }
    int sequence = Rtp.sequence(sealed);
    ReplayWindow window = sources.find(Rtp.ssrc(sealed));
    long estimate = window == null ? sequence : nearest(window.highest(), sequence);
    Status status = openAt(sealed, end, estimate, out);
    if (status == Status.OK) {
      return status;
    }
    // Or the stream moved on under another key, or rolled over before its first packet got here.
    long second = window == null ? ROLL_OVER + sequence : estimate;
    if (latestIndex >= 0 && latestSsrc == Rtp.ssrc(sealed)) {
      second = nearest(latestIndex, sequence);
    }
    return second != estimate && openAt(sealed, end, second, out) == Status.OK ? Status.OK : status;
  }

  /** Opens the first {@code end} octets with the counter that the sender stated (RFC 4771). */
  public Status open(Packet sealed, int end, int rollOverCounter, Packet out) {
    Status form = checkForm(sealed, end);
    if (form != Status.OK) {
      return form;
    }
    long index = Integer.toUnsignedLong(rollOverCounter) * ROLL_OVER + Rtp.sequence(sealed);
    return openAt(sealed, end, index, out);
  }

  /** The index of the packet that was opened last. */
  public long latestIndex() {
    return latestIndex;
  }

  private Status checkForm(Packet sealed, int end) {
    int header = Rtp.headerLength(sealed);
    if (header < 0 || end - header < transform.growth()) {
      return Status.MALFORMED;
    }
    return sealed.holdsAt(transform.mkiOffset(end), transform.mki) ? Status.OK : Status.UNKNOWN_KEY;
  }

  private Status openAt(Packet sealed, int end, long index, Packet out) {
    int ssrc = Rtp.ssrc(sealed);
    ReplayWindow window = sources.find(ssrc);
    if (index >= Sealer.SRTP_INDEXES || (window != null && !window.isFresh(index))) {
      return Status.REPLAYED;
    }
    if (!transform.open(sealed, Rtp.headerLength(sealed), end, ssrc, index, out)) {
      return Status.BAD_TAG;
    }
    sources.accept(ssrc, index);
    latestSsrc = ssrc;
    latestIndex = index;
    return Status.OK;
  }

  private static long nearest(long known, int sequence) {
    long index = known + (short) (sequence - known);
    return index < 0 ? sequence : index;
  }

  @Override
  public void close() {
    transform.close();
  }
}
