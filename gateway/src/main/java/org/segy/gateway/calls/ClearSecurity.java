package org.segy.gateway.calls;

import org.segy.gateway.media.SpeechProtection;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.MediaSection.Speech;
import org.segy.gateway.signalling.Sdp;

/** Plain RTP. */
final class ClearSecurity implements MediaSecurity {
  @Override
  public boolean isSecure() {
    return false;
  }

  /** A peer that asks for protection must not get a call without it. */
  @Override
  public void check(Sdp peers) throws RefusedException {
    if (peers.keyMessage().isPresent() || peers.speech().filter(Speech::secure).isPresent()) {
      throw new RefusedException(
          Refusal.UNACCEPTABLE_MEDIA,
          "the SDP asks for SRTP, but the peer or the group is set to clear speech");
    }
  }

  @Override
  public SpeechProtection agree(Sdp peers) {
    return SpeechProtection.NONE;
  }
}
