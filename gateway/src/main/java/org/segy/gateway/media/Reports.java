package org.segy.gateway.media;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Rtcp;

/**
 * Translates RTCP one way (RFC 3550 7.2). Only the leading sender or receiver report crosses, with
 * a CNAME of ours: the rest of a compound packet can name inside hosts and users.
 */
final class Reports {
  private static final int SENDER_REPORT = 200;
  private static final int RECEIVER_REPORT = 201;
  private static final int SENDER_INFO_OCTETS = 20;
  private static final int RTP_TIMESTAMP = 16;
  private static final int BLOCK_OCTETS = 24;
  private static final int HIGHEST_SEQUENCE = 8;
  private static final int VERSION = 0x8000_0000;

  /** An SDES packet with one chunk: an SSRC and {@link #cname}. */
  private static final int SDES_HEADER = 0x81ca_0006;

  /** The item CNAME with 16 characters, and the zeros that end a chunk. */
  private final byte[] cname =
      ("\1\20" + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong()) + "\0\0")
          .getBytes(US_ASCII);

  /**
   * Rewrites a packet in place.
   *
   * @param onward the stream that carries the reporter's speech, if it is ours
   * @param reported the stream that we send to the reporter
   */
  Outcome translate(
      Packet rtcp,
      @Nullable OutboundStream onward,
      @Nullable OutboundStream reported,
      Protection far) {
    int type = rtcp.octet(1);
    if (type != SENDER_REPORT && type != RECEIVER_REPORT) {
      return Outcome.UNSUPPORTED;
    }
    int count = rtcp.octet(0) & 0x1f;
    int blocks = Rtcp.HEADER_OCTETS + (type == SENDER_REPORT ? SENDER_INFO_OCTETS : 0);
    int end = blocks + count * BLOCK_OCTETS;
    int stated = Integer.BYTES * (rtcp.halfWord(2) + 1);
    if (end > stated || stated > rtcp.length()) {
      return Outcome.MALFORMED;
    }
    int ssrc = far.controlSsrc(onward == null ? Rtcp.ssrc(rtcp) : onward.ssrc());
    rtcp.truncate(end);
    rtcp.setWord(0, VERSION | count << 24 | type << 16 | (end / Integer.BYTES - 1));
    rtcp.setWord(4, ssrc);
    if (type == SENDER_REPORT && onward != null) {
      rtcp.setWord(RTP_TIMESTAMP, rtcp.word(RTP_TIMESTAMP) + onward.timestampShift());
    }
    for (int at = blocks; at < end; at += BLOCK_OCTETS) {
      translateBlock(rtcp, at, reported);
    }
    rtcp.appendWord(SDES_HEADER);
    rtcp.appendWord(ssrc);
    rtcp.append(cname);
    return Outcome.OK;
  }

  private static void translateBlock(Packet rtcp, int at, @Nullable OutboundStream reported) {
    if (reported != null && reported.hasStarted() && rtcp.word(at) == reported.ssrc()) {
      rtcp.setWord(at, reported.source());
      int highest = at + HIGHEST_SEQUENCE;
      rtcp.setWord(highest, rtcp.word(highest) + reported.sourceSequenceShift());
    }
  }
}
