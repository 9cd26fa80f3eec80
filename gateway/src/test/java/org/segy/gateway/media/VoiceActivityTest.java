package org.segy.gateway.media;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioFormat.Encoding;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Rtp;
import org.segy.gateway.media.srtp.Samples;

class VoiceActivityTest {
  @ParameterizedTest
  @CsvSource({"0, ULAW", "8, ALAW"})
  void hearsAQuietToneFromTheJdksG711EncoderButNotHiss(int type, String law) throws IOException {
    assertThat(isVoice(type, tone(law, 0))).isFalse();
    assertThat(isVoice(type, tone(law, 120))).isFalse();
    assertThat(isVoice(type, tone(law, 200))).isTrue();
    assertThat(isVoice(type, tone(law, 30_000))).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"97, 0, false", "97, 7, false", "97, 8, true", "97, 33, true", "13, 11, false"})
  void judgesOtherPayloadsByTypeAndLength(int type, int octets, boolean voice) {
    assertThat(isVoice(type, new byte[octets])).isEqualTo(voice);
  }

  private static boolean isVoice(int type, byte[] payload) {
    Packet packet = Samples.rtp(1, 1, payload);
    Rtp.setPayloadType(packet, type);
    return VoiceActivity.isIn(packet);
  }

  private static byte[] tone(String law, int peak) throws IOException {
    ByteBuffer pcm = ByteBuffer.allocate(320);
    for (int i = 0; i < 160; i++) {
      pcm.putShort((short) (peak * Math.sin(i * 0.3)));
    }
    AudioFormat linear = new AudioFormat(8000, 16, 1, true, true);
    AudioInputStream in = new AudioInputStream(new ByteArrayInputStream(pcm.array()), linear, 160);
    return AudioSystem.getAudioInputStream(new Encoding(law), in).readAllBytes();
  }
}
