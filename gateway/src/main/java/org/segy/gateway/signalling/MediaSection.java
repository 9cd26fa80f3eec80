package org.segy.gateway.signalling;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;

/** One {@code m=} line of an SDP and what the gateway uses of the lines under it. */
public sealed interface MediaSection {
  /**
   * Audio over {@code RTP/AVP} or, if {@code secure}, {@code RTP/SAVP}.
   *
   * @param rtp the wildcard address, in an old way of holding a call, means "send nothing"
   * @param packetTime {@code a=ptime}, in milliseconds
   */
  record Speech(
      InetSocketAddress rtp,
      InetSocketAddress rtcp,
      boolean secure,
      List<Codec> codecs,
      Direction direction,
      Optional<Integer> packetTime,
      Optional<Integer> maxPacketTime,
      List<CryptoLine> crypto)
      implements MediaSection {
    public Speech withCrypto(List<CryptoLine> lines) {
      return new Speech(rtp, rtcp, secure, codecs, direction, packetTime, maxPacketTime, lines);
    }
  }

  /** MCPTT floor control. */
  record Floor(InetSocketAddress address, FloorParameters parameters) implements MediaSection {}

  /** A section with port 0, or of a kind that is not carried. It is written with port 0. */
  record Declined(String kind, String protocol, String format) implements MediaSection {}

  /** The answer that turns this section down. */
  default Declined declined() {
    if (this instanceof Speech speech) {
      return new Declined("audio", speech.secure() ? "RTP/SAVP" : "RTP/AVP", "0");
    }
    return this instanceof Declined declined
        ? declined
        : new Declined("application", "udp", "MCPTT");
  }
}
