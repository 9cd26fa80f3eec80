package org.segy.gateway.hops;

import java.net.InetAddress;
import java.util.Optional;
import java.util.Set;
import org.segy.gateway.media.srtp.GroupTrailer;
import org.segy.gateway.sip.SipPeer;

/**
 * How the gateway signals and sends media to one peer.
 *
 * @param psi the public service identity of the peer's MC server
 * @param gatewayPsi the gateway's own, as this peer knows it
 * @param controlsCalls whether the peer is the controlling function of private calls that come from
 *     a plain SIP peer; if not, the gateway is
 * @param maxCalls how many calls it may take part in, emergencies aside
 * @param emergencyCalls how many more it may take part in if they are emergencies
 */
public record HopSettings(
    SipPeer sip,
    Signalling signalling,
    String psi,
    String gatewayPsi,
    boolean controlsCalls,
    Spk spk,
    Media media,
    int maxCalls,
    int emergencyCalls) {

  public boolean isPlain() {
    return signalling == Signalling.PLAIN;
  }

  public HopSettings withPsis(String peers, String gateways) {
    return new HopSettings(
        sip, signalling, peers, gateways, controlsCalls, spk, media, maxCalls, emergencyCalls);
  }

  /** The dialect of SIP that a peer speaks. */
  public enum Signalling {
    /** With MC bodies and floor control (TS 24.379). */
    MC,
    PLAIN
  }

  /** What an SPK can protect. */
  public enum SpkUse {
    CONFIDENTIALITY,
    INTEGRITY,
    FLOOR_CONTROL
  }

  /**
   * The use of the peer's SPK. With no uses it needs none.
   *
   * @param keyName what the XML keys are derived from, in place of the sender's PSI
   */
  public record Spk(Set<SpkUse> uses, Optional<String> keyName) {}

  /**
   * The gateway's end of the media.
   *
   * @param anySourcePort whether the peer may send from other ports than its SDP names
   * @param groupTrailer what follows the tag in the group speech that it is sent
   */
  public record Media(
      InetAddress localAddress, boolean anySourcePort, CsIds csIds, GroupTrailer groupTrailer) {}

  /** The crypto session IDs of TS 33.180 table E.1.3-1, which early equipment numbers otherwise. */
  public record CsIds(int caller, int callee, int group, int spk) {
    public static final CsIds STANDARD = new CsIds(0, 1, 4, 6);
  }
}
