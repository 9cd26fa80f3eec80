package org.segy.gateway.media.srtp;

/** The first eight octets of an RTCP packet (RFC 3550 6.4), which SRTCP leaves in clear. */
public final class Rtcp {
  public static final int HEADER_OCTETS = 8;

  private Rtcp() {}

  public static boolean hasHeader(Packet packet) {
    return packet.length >= HEADER_OCTETS
        && Rtp.hasVersion(packet)
        && Rtp.isRtcpType(packet.octet(1));
  }

  public static int ssrc(Packet packet) {
    return packet.word(4);
  }
}
