package org.segy.gateway.media.srtp;

/** The fields of an RTP header (RFC 3550 5.1). Check {@link #headerLength} before any other. */
public final class Rtp {
  private static final int FIXED_OCTETS = 12;
  private static final int VERSION = 2;
  private static final int EXTENSION = 0x10;
  private static final int MARKER = 0x80;

  private Rtp() {}

  /** The length of the header with its CSRCs and extension, or -1 if the packet is not RTP. */
  public static int headerLength(Packet packet) {
    if (packet.length < FIXED_OCTETS || !hasVersion(packet) || isRtcpType(packet.octet(1))) {
      return -1;
    }
    int length = FIXED_OCTETS + 4 * (packet.octet(0) & 0x0f);
    if ((packet.octet(0) & EXTENSION) != 0) {
      if (length + 4 > packet.length) {
        return -1;
      }
      length += 4 + 4 * packet.halfWord(length + 2);
    }
    return length <= packet.length ? length : -1;
  }

  static boolean hasVersion(Packet packet) {
    return packet.octet(0) >> 6 == VERSION;
  }

  /** RFC 5761 4. */
  static boolean isRtcpType(int secondOctet) {
    return secondOctet >= 192 && secondOctet <= 223;
  }

  public static int payloadType(Packet packet) {
    return packet.octet(1) & ~MARKER;
  }

  public static int sequence(Packet packet) {
    return packet.halfWord(2);
  }

  public static int timestamp(Packet packet) {
    return packet.word(4);
  }

  public static int ssrc(Packet packet) {
    return packet.word(8);
  }

  public static void setMarker(Packet packet) {
    packet.setOctet(1, packet.octet(1) | MARKER);
  }

  public static void setPayloadType(Packet packet, int type) {
    packet.setOctet(1, (packet.octet(1) & MARKER) | type);
  }

  /** Sets the sequence number to the low 16 bits of a packet index. */
  public static void setSequence(Packet packet, long index) {
    packet.setOctet(2, (int) (index >> 8));
    packet.setOctet(3, (int) index);
  }

  public static void setTimestamp(Packet packet, int timestamp) {
    packet.setWord(4, timestamp);
  }

  public static void setSsrc(Packet packet, int ssrc) {
    packet.setWord(8, ssrc);
  }
}
