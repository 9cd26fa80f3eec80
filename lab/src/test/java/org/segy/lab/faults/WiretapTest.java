package org.segy.lab.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.floor.MessageType;
import org.segy.lab.calls.SipText;

/** The drill's verdicts are worth something only if the wiretap can fail. */
class WiretapTest {
  private final List<String> violations = new ArrayList<>();
  private final Wiretap tap = new Wiretap(violations::add);

  @Test
  void aNonceRepeatsOnlyUnderTheSameKeyAndRollOver() {
    byte[] packet = new byte[48];
    tap.privateSpeech("a", packet, 0);
    tap.privateSpeech("a", packet, 1);
    tap.privateSpeech("b", packet, 0);
    tap.groupSpeech(packet);
    tap.floorControl(packet);
    assertThat(violations).isEmpty();

    packet[20] = 1;
    tap.privateSpeech("a", packet, 1);
    tap.groupSpeech(packet);
    tap.floorControl(packet);
    assertThat(violations).hasSize(3).allMatch(text -> text.contains("used twice"));
  }

  @Test
  void anythingInClearIsNoticed() {
    tap.privateSpeech("a", ("twelve octet" + Wiretap.SPEECH).getBytes(ISO_8859_1), 0);
    tap.floorControl(FloorMessage.of(MessageType.GRANTED).encode());
    tap.signalling(new SipText("INVITE\r\n\r\nm=audio 1 RTP/AVP 0 sip:al"), List.of("sip:al"));
    assertThat(violations).hasSize(4).allMatch(text -> text.contains("clear"));
  }
}
