package org.segy.gateway.media.srtp;

/**
 * Protects RTP or RTCP under one master key. It keeps no state: the caller must never give it the
 * same SSRC and index twice, since that reveals both plaintexts and, with GCM, allows forgery.
 */
public final class Sealer implements AutoCloseable {
  public static final long SRTP_INDEXES = 1L << 48;
  public static final long SRTCP_INDEXES = 1L << 31;

  private final Transform transform;

  private Sealer(Transform transform) {
    this.transform = transform;
  }

  public static Sealer srtp(MasterKey master) {
    return new Sealer(Transform.of(master, false));
  }

  public static Sealer srtcp(MasterKey master) {
    return new Sealer(Transform.of(master, true));
  }

  /**
   * Writes the protected form of a well-formed packet to another buffer.
   *
   * @param index for RTP, the roll-over counter followed by the packet's own sequence number
   */
  public void seal(Packet plain, long index, Packet out) {
    if (transform.rtcp) {
      require(Rtcp.hasHeader(plain), "not an RTCP packet");
      require(index >= 0 && index < SRTCP_INDEXES, "SRTCP index out of range");
      transform.seal(plain, Rtcp.HEADER_OCTETS, Rtcp.ssrc(plain), index, out);
    } else {
      int header = Rtp.headerLength(plain);
      require(header > 0, "not an RTP packet");
      require(index >= 0 && index < SRTP_INDEXES, "SRTP index out of range");
      require((index & 0xffff) == Rtp.sequence(plain), "index and sequence number differ");
      transform.seal(plain, header, Rtp.ssrc(plain), index, out);
    }
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new IllegalArgumentException(otherwise);
    }
  }

  @Override
  public void close() {
    transform.close();
  }
}
