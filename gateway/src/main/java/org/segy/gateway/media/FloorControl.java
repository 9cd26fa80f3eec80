package org.segy.gateway.media;

import java.net.InetSocketAddress;
import java.util.OptionalInt;
import org.segy.gateway.media.floor.Indicator;

/**
 * A peer's floor control. If the other leg has some too, messages are relayed. If not, the gateway
 * acts for that leg, and the last four components say how.
 *
 * @param ssrc the SSRC that the peer wants in the messages sent to it ({@code mc_floor_ssrc})
 * @param role what the gateway is to this peer
 * @param implicit whether the SDP gave the floor away: to the gateway as a participant ({@code
 *     mc_granted}), or to the peer by the gateway as a server ({@code mc_implicit_request})
 * @param priority what to ask for as a participant, and the most to grant as a server
 * @param indicator the call's {@link Indicator} bits
 */
public record FloorControl(
    InetSocketAddress address,
    OptionalInt ssrc,
    Role role,
    boolean implicit,
    int priority,
    int indicator) {
  /** The two ends of floor control. */
  public enum Role {
    PARTICIPANT,
    SERVER
  }

  public FloorControl {
    if (priority < 0 || priority > 0xff) {
      throw new IllegalArgumentException("a floor priority is 0 to 255, not " + priority);
    }
  }

  /** For a normal call with nothing more in its SDP. */
  public FloorControl(InetSocketAddress address, Role role) {
    this(address, OptionalInt.empty(), role, false, 0, Indicator.NORMAL);
  }
}
