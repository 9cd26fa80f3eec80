package org.segy.fuzz;

import java.net.InetAddress;
import java.util.Arrays;
import java.util.List;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Codec;
import org.segy.gateway.signalling.MediaSection;
import org.segy.gateway.signalling.Sdp;

/** Session descriptions. */
final class SdpTarget implements Target<Sdp> {
  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        """
        v=0
        o=- 1 1 IN IP4 192.0.2.1
        c=IN IP4 192.0.2.1
        a=key-mgmt:mikey AQID
        m=audio 4000 RTP/SAVP 97 0 101
        a=rtpmap:97 AMR-WB/16000/1
        a=fmtp:97 octet-align=1
        a=rtpmap:101 telephone-event/8000
        a=ptime:20
        a=maxptime:240
        a=rtcp:4005 IN IP6 2001:db8::1
        a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:MTIzNDU2Nzg5MDEyMzQ1Njc4OTAxMjM0NTY3ODkw|2^20|1:4
        a=sendonly
        m=application 4002 udp MCPTT
        a=fmtp:MCPTT mc_queueing;mc_priority=5;mc_granted;mc_implicit_request;mc_ssrc=7
        m=video 0 RTP/AVP 31
        """);
  }

  @Override
  public Sdp parse(byte[] input) throws RefusedException {
    return Sdp.parse(Body.of(Sdp.MEDIA_TYPE, input));
  }

  @Override
  public void check(Sdp sdp) throws RefusedException {
    for (Codec codec : sdp.speech().map(MediaSection.Speech::codecs).orElse(List.of())) {
      Target.require(codec.clockRate() > 0 && codec.sameFormatAs(codec), "a codec is usable");
    }
    if (sdp.sections().stream().anyMatch(SdpTarget::lacksCodecs)) {
      return; // Such an offer is refused as no-common-codec, and is never written.
    }
    Body written = write(sdp);
    Target.require(
        Arrays.equals(write(Sdp.parse(written)).octets(), written.octets()),
        "what is written reads back the same");
  }

  private static boolean lacksCodecs(MediaSection section) {
    return section instanceof MediaSection.Speech speech && speech.codecs().isEmpty();
  }

  private static Body write(Sdp sdp) {
    return sdp.toBody(InetAddress.getLoopbackAddress(), 1, 1);
  }
}
