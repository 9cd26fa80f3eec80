package org.segy.gateway.media;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.keys.TransportedKey;

/**
 * What was agreed with one peer. Fill it in, pass it to {@link Leg#describe}, and leave it alone.
 * Its keys are only borrowed for that call. Its functions run on a packet thread and must not
 * block.
 */
public final class LegDescription {
  /** For MCPTT floor control and RTCP under an SPK (TS 33.180 table E.1.3-1). */
  public static final int SPK_CS_ID = 6;

  private static final int AMR_WB_CLOCK_RATE = 16_000;
  private static final int PAYLOAD_TYPES = 128;

  final InetSocketAddress rtp;
  final SpeechProtection speech;
  final byte[] payloadTypes = new byte[PAYLOAD_TYPES];
  InetSocketAddress rtcp;
  boolean sends = true;
  boolean receives = true;
  @Nullable FloorControl floor;
  @Nullable TransportedKey spk;
  int spkCsId;
  @Nullable String talker;
  @Nullable Predicate<String> mayTalk;
  UnaryOperator<String> identities = UnaryOperator.identity();
  @Nullable Integer speechSsrc;
  int clockRate = AMR_WB_CLOCK_RATE;
  boolean anySourcePort;

  /** With RTCP on the next port. Nothing is sent to a wildcard address or to port 0. */
  public LegDescription(InetSocketAddress rtp, SpeechProtection speech) {
    this.rtp = rtp;
    this.speech = speech;
    int next = rtp.getPort() == 0 ? 0 : (rtp.getPort() + 1) & 0xffff;
    this.rtcp = new InetSocketAddress(rtp.getAddress(), next);
    for (int type = 0; type < PAYLOAD_TYPES; type++) {
      payloadTypes[type] = (byte) type;
    }
  }

  public LegDescription rtcp(InetSocketAddress address) {
    rtcp = address;
    return this;
  }

  /** What the peer does with speech; at first, both. RTCP and floor control always flow. */
  public LegDescription direction(boolean peerSends, boolean peerReceives) {
    sends = peerSends;
    receives = peerReceives;
    return this;
  }

  public LegDescription floor(FloorControl control) {
    floor = control;
    return this;
  }

  /** Protects floor control, and RTCP unless SDES keys do. */
  public LegDescription spk(TransportedKey key, int csId) {
    spk = key;
    spkCsId = csId;
    return this;
  }

  /** Who talks at this peer unless floor control names someone, as this peer knows them. */
  public LegDescription talker(String identity) {
    talker = identity;
    return this;
  }

  /** Who may talk from this peer, as it knows them. A talker with no name then may not. */
  public LegDescription mayTalk(Predicate<String> allowed) {
    mayTalk = allowed;
    return this;
  }

  /** Turns an identity as the other leg's peer knows it into the one that this peer knows. */
  public LegDescription identities(UnaryOperator<String> toThisPeer) {
    identities = toThisPeer;
    return this;
  }

  /**
   * Maps the payload types that arrive on the other leg to the ones sent on this. It cannot apply
   * where speech crosses still encrypted.
   */
  public LegDescription payloadTypes(Map<Integer, Integer> toThisPeer) {
    toThisPeer.forEach((from, to) -> payloadTypes[payloadType(from)] = (byte) payloadType(to));
    return this;
  }

  /** The SSRC that the peer wants in the speech sent to it ({@code mc_ssrc}). */
  public LegDescription speechSsrc(int ssrc) {
    speechSsrc = ssrc;
    return this;
  }

  /** The RTP clock, which keeps timestamps continuous when the sender changes. */
  public LegDescription clockRate(int hertz) {
    clockRate = hertz;
    return this;
  }

  /** Checks only the source address, for a peer that does not send from the ports it names. */
  public LegDescription anySourcePort() {
    anySourcePort = true;
    return this;
  }

  @Nullable InetSocketAddress remote(Traffic traffic) {
    return switch (traffic) {
      case SPEECH -> rtp;
      case RTCP -> rtcp;
      case FLOOR -> floor == null ? null : floor.address();
    };
  }

  void checkReachableFrom(InetAddress local) throws RefusedException {
    for (Traffic traffic : Traffic.values()) {
      InetSocketAddress remote = remote(traffic);
      if (remote != null && !isUnicastLike(local, remote.getAddress())) {
        throw new RefusedException(
            Refusal.UNACCEPTABLE_MEDIA,
            "media address "
                + remote.getHostString()
                + " is not a unicast address of the IP version used with this peer");
      }
    }
  }

  private static boolean isUnicastLike(InetAddress local, @Nullable InetAddress remote) {
    return remote != null
        && !remote.isMulticastAddress()
        && (remote.isAnyLocalAddress() || remote.getClass() == local.getClass());
  }

  private static int payloadType(int type) {
    if (type < 0 || type >= PAYLOAD_TYPES) {
      throw new IllegalArgumentException("a payload type is 0 to 127, not " + type);
    }
    return type;
  }
}
