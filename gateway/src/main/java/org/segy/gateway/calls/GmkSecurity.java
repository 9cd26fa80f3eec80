package org.segy.gateway.calls;

import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.media.GroupKeys;
import org.segy.gateway.media.SpeechProtection;
import org.segy.gateway.signalling.Sdp;

/** SRTP under a group's keys, which its members already hold (TS 33.180 7.4.2). */
final class GmkSecurity implements MediaSecurity {
  private final SpeechProtection protection;

  GmkSecurity(GroupKeys keys, HopSettings.Media settings) {
    this.protection =
        new SpeechProtection.Gmk(keys, settings.csIds().group(), settings.groupTrailer());
  }

  @Override
  public boolean isSecure() {
    return true;
  }

  /** The group decides, not the SDP: some stacks offer {@code RTP/AVP}, and still use the GMK. */
  @Override
  public void check(Sdp peers) {}

  @Override
  public SpeechProtection agree(Sdp peers) {
    return protection;
  }
}
