package org.segy.gateway.signalling;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.gateway.policy.Refusal.MALFORMED;
import static org.segy.gateway.signalling.Refusals.assertRefused;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.segy.gateway.policy.RefusedException;

class SdpTest {
  private static final String KEY = "MTIzNDU2Nzg5MDEyMzQ1Njc4OTAxMjM0NTY3ODkw";
  private static final String OFFER =
      """
      v=0
      o=inside 71 1 IN IP4 10.9.8.7
      s=Inside name
      c=IN IP4 192.0.2.10
      t=0 0
      a=key-mgmt: mikey AQID
      a=sendonly
      m=audio 40000 RTP/SAVP 97 0 101 98
      a=rtpmap:97 AMR-WB/16000/1
      a=fmtp:97 mode-change-capability=2;max-red=0
      a=rtpmap:101 telephone-event/8000
      a=ptime:20
      a=rtcp:40007 IN IP4 192.0.2.11
      a=candidate:1 1 UDP 1 10.9.8.7 5000 typ host
      a=ssrc:1 cname:alice@10.9.8.7
      m=video 40004 RTP/AVP 99
      m=application 40002 UDP MCPTT
      c=IN IP6 2001:db8::1
      a=fmtp:MCPTT mc_queing; mc_priority=5;mc_future=1;mc_ssrc=4294967295;mc_implicit_request
      """;

  private static Sdp parse(String text) throws RefusedException {
    return Sdp.parse(Body.of(Sdp.MEDIA_TYPE, text.getBytes(UTF_8)));
  }

  private static MediaSection.Speech speech(String lines) throws RefusedException {
    return parse("v=0\nc=IN IP4 192.0.2.1\nm=audio 2 RTP/SAVP 0\n" + lines).speech().orElseThrow();
  }

  @Test
  void readsAnMcOffer() throws Exception {
    Sdp sdp = parse(OFFER);

    MediaSection.Speech speech = sdp.speech().orElseThrow();
    assertThat(sdp.keyMessage().orElseThrow()).containsExactly(1, 2, 3);
    assertThat(speech.rtp()).isEqualTo(new InetSocketAddress("192.0.2.10", 40000));
    assertThat(speech.rtcp()).isEqualTo(new InetSocketAddress("192.0.2.11", 40007));
    assertThat(speech.direction()).isEqualTo(Direction.SEND_ONLY);
    assertThat(speech.codecs())
        .extracting(Codec::encoding)
        .containsExactly("AMR-WB/16000/1", "PCMU/8000", "telephone-event/8000");
    assertThat(sdp.floor())
        .contains(
            new MediaSection.Floor(
                new InetSocketAddress("2001:db8::1", 40002),
                new FloorParameters(
                    true, Optional.of(5), false, true, Optional.of(-1), Optional.empty())));
  }

  @Test
  void writesNoAddressOrNameOfTheOriginal() throws Exception {
    Body written = parse(OFFER).toBody(InetAddress.getByName("198.51.100.1"), 7, 8);

    assertThat(new String(written.octets(), UTF_8))
        .isEqualTo(
            """
            v=0
            o=- 7 8 IN IP4 198.51.100.1
            s=-
            c=IN IP4 198.51.100.1
            t=0 0
            a=key-mgmt:mikey AQID
            m=audio 40000 RTP/SAVP 97 0 101
            i=speech
            a=rtpmap:97 AMR-WB/16000/1
            a=fmtp:97 mode-change-capability=2;max-red=0
            a=rtpmap:0 PCMU/8000
            a=rtpmap:101 telephone-event/8000
            a=ptime:20
            a=rtcp:40007
            a=sendonly
            m=video 0 RTP/AVP 99
            m=application 40002 udp MCPTT
            a=fmtp:MCPTT mc_queueing;mc_priority=5;mc_implicit_request;mc_ssrc=4294967295
            """
                .replace("\n", "\r\n"));
  }

  /** Found by fuzzing. */
  @Test
  void aPayloadTypeCountsOnceHoweverItIsSpelt() throws Exception {
    Sdp sdp = parse("v=0\nc=IN IP4 192.0.2.1\nm=audio 2 RTP/AVP 0 00 8\n");

    assertThat(sdp.speech().orElseThrow().codecs())
        .extracting(Codec::payloadType)
        .containsExactly(0, 8);
  }

  @Test
  void aKeyAtMediaLevelWins() throws Exception {
    Sdp sdp = parse(OFFER.replace("a=ptime:20", "a=key-mgmt:mikey BAU="));

    assertThat(sdp.keyMessage().orElseThrow()).containsExactly(4, 5);
  }

  @Test
  void keepsOnlyCryptoLinesThatItCanHonour() throws Exception {
    String line = "a=crypto:%d AES_CM_128_HMAC_SHA1_80 inline:" + KEY + "%s\n";
    var crypto =
        speech(
                line.formatted(1, " UNENCRYPTED_SRTP")
                    + line.formatted(2, "|2^20|1:4;inline:" + KEY + "|2^20|2:4")
                    + line.formatted(3, "|256:1")
                    + line.formatted(4, "|2^31|258:4 WSH=128")
                    + line.formatted(5, ""))
            .crypto();

    assertThat(crypto).extracting(CryptoLine::tag).containsExactly(4, 5);
    assertThat(crypto.get(0).mki()).containsExactly(0, 0, 1, 2);
    assertThat(crypto.get(1).keyAndSalt().length()).isEqualTo(30);
    assertThat(crypto.toString()).doesNotContain(KEY);
  }

  @Test
  void tellsTheTwoPackingsOfAmrApart() {
    Codec aligned = new Codec(97, "AMR-WB/16000/1", Optional.of("octet-align=1; mode-set=2"));

    assertThat(aligned.sameFormatAs(new Codec(99, "amr-wb/16000", Optional.of("octet-align=1"))))
        .isTrue();
    assertThat(aligned.sameFormatAs(new Codec(97, "AMR-WB/16000", Optional.empty()))).isFalse();
  }

  @Test
  void namesEachFault() {
    assertRefused(MALFORMED, "v=0", () -> parse("hello"));
    assertRefused(MALFORMED, "no c= line", () -> parse("v=0\nm=audio 2 RTP/AVP 0"));
    assertRefused(
        MALFORMED, "IP address", () -> parse(OFFER.replace("192.0.2.10", "host.invalid")));
    assertRefused(MALFORMED, "bad port", () -> parse(OFFER.replace("40000", "70000")));
    assertRefused(MALFORMED, "payload type", () -> parse(OFFER.replace(" 98", " 128")));
    assertRefused(MALFORMED, "media line", () -> parse("v=0\nm=audio"));
    assertRefused(MALFORMED, "base64", () -> parse(OFFER.replace("AQID", "A*")));
    assertRefused(
        MALFORMED, "two different", () -> parse(OFFER.replace("t=0 0", "a=key-mgmt:mikey BAU=")));
    assertRefused(
        MALFORMED, "16 m= lines", () -> parse("v=0\n" + "m=video 0 RTP/AVP 1\n".repeat(17)));
  }

  @Test
  void damagedInputIsReadOrRefusedButNeverCrashes() {
    Random random = new Random(2);
    int refused = 0;
    for (int round = 0; round < 3000; round++) {
      byte[] octets = OFFER.getBytes(UTF_8);
      for (int n = 0; n < 4; n++) {
        octets[random.nextInt(octets.length)] =
            (byte) " \n:/=09;\0\u00ff".charAt(random.nextInt(10));
      }
      try {
        Sdp.parse(Body.of(Sdp.MEDIA_TYPE, octets)).toBody(InetAddress.getLoopbackAddress(), 1, 1);
      } catch (RefusedException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(100, 2900);
  }
}
