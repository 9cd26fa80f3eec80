package org.segy.gateway.media.srtp;

/**
 * What follows the GCM tag in group speech: the GMK-ID, perhaps the talker's GUK-ID (TS 33.180
 * 7.5.2), and perhaps the roll-over counter (RFC 4771, mode 3). None of it is authenticated, but a
 * wrong value selects a key or nonce under which the tag fails.
 */
public enum GroupTrailer {
  LONG_MKI_AND_ROC(true, true),
  LONG_MKI(true, false),
  SHORT_MKI_AND_ROC(false, true),
  SHORT_MKI(false, false);

  private final boolean hasGukId;
  private final boolean hasRoc;

  GroupTrailer(boolean hasGukId, boolean hasRoc) {
    this.hasGukId = hasGukId;
    this.hasRoc = hasRoc;
  }

  public boolean hasGukId() {
    return hasGukId;
  }

  public boolean hasRoc() {
    return hasRoc;
  }

  /** Where this trailer would start in the packet. */
  public int offset(Packet packet) {
    return packet.length - Integer.BYTES * (1 + (hasGukId ? 1 : 0) + (hasRoc ? 1 : 0));
  }

  public int gmkId(Packet packet) {
    return packet.word(offset(packet));
  }

  public int gukId(Packet packet) {
    return packet.word(offset(packet) + Integer.BYTES);
  }

  /** Opens a packet that has this trailer, with a receiver whose master key has no MKI. */
  public Status open(SrtpReceiver receiver, Packet sealed, Packet out) {
    return hasRoc
        ? receiver.open(sealed, offset(sealed), sealed.word(sealed.length - Integer.BYTES), out)
        : receiver.open(sealed, offset(sealed), out);
  }

  public void append(Packet sealed, int gmkId, int gukId, long index) {
    sealed.appendWord(gmkId);
    if (hasGukId) {
      sealed.appendWord(gukId);
    }
    if (hasRoc) {
      sealed.appendWord((int) (index >>> 16));
    }
  }
}
