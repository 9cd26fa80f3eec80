package org.segy.gateway.media;

import org.segy.gateway.media.srtp.GroupTrailer;
import org.segy.gateway.media.srtp.MasterKey;
import org.segy.mikeysakke.keys.TransportedKey;

/**
 * How speech is protected between the gateway and one peer. The default CS IDs are those of MCPTT
 * (TS 33.180 table E.1.3-1).
 */
public sealed interface SpeechProtection {
  SpeechProtection NONE = new None();

  /** Plain RTP. */
  record None() implements SpeechProtection {}

  /**
   * Keys exchanged in SDP (RFC 4568), which protect RTCP too.
   *
   * @param send the gateway's own key
   * @param receive the peer's key
   */
  record Sdes(MasterKey send, MasterKey receive) implements SpeechProtection {}

  /**
   * A private call key.
   *
   * @param acceptOpposite for first-to-answer calls: exchange the two CS IDs if the peer's first
   *     packets verify only that way
   */
  record Pck(TransportedKey key, int sendCsId, int receiveCsId, boolean acceptOpposite)
      implements SpeechProtection {
    private static final int CALLER = 0;
    private static final int CALLEE = 1;

    /** For the leg whose peer is the caller. */
    public static Pck towardsCaller(TransportedKey key, boolean firstToAnswer) {
      return new Pck(key, CALLEE, CALLER, firstToAnswer);
    }

    /** For the leg whose peer is the callee. */
    public static Pck towardsCallee(TransportedKey key, boolean firstToAnswer) {
      return new Pck(key, CALLER, CALLEE, firstToAnswer);
    }
  }

  /**
   * A group's keys.
   *
   * @param trailer the form to send; every form is accepted
   */
  record Gmk(GroupKeys keys, int csId, GroupTrailer trailer) implements SpeechProtection {
    public static final int CS_ID = 4;

    public Gmk(GroupKeys keys) {
      this(keys, CS_ID, GroupTrailer.LONG_MKI_AND_ROC);
    }
  }
}
