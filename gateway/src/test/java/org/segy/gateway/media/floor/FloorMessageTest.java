package org.segy.gateway.media.floor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.segy.gateway.media.srtp.Samples.hex;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.gateway.media.srtp.Samples;

class FloorMessageTest {
  private static final String HEADER = " 0a0b0c0d 4d435054 ";

  /** Identities "a" in fields 4, 6, 9 and 17; lists 15, 18 and 22; Track Info; a long field. */
  private static final String EVERYTHING =
      "92cc000f"
          + HEADER
          + "04016100 06016100 09016100 11016100 0f050201 61016200 12030101 61000000"
          + " 16030101 61000000 0b026161 c0000161 0d021000";

  @Test
  void mapsEveryIdentityAndRedoesLengthsAndPadding() throws Exception {
    FloorMessage mapped = decode(EVERYTHING).mapIdentities(id -> id + "xy");

    assertThat(mapped.encode())
        .isEqualTo(
            hex(
                "92cc0014"
                    + HEADER
                    + "04036178 79000000 06036178 79000000 09036178 79000000 11036178 79000000"
                    + " 0f090203 61787903 62787900 12050103 61787900 16050103 61787900"
                    + " 0b026161 c0000161 0d021000"));
    assertThat(mapped.wantsAck()).isTrue();
    assertThat(mapped.indicator()).isEqualTo(Indicator.EMERGENCY);
  }

  @Test
  void readsAndMapsTheFieldNumbersOfEarlyRelease13() throws Exception {
    FloorMessage taken = decode("82cc0005" + HEADER + "6a016100 6d016200 70016300");

    assertThat(taken.text(FieldType.GRANTED_PARTY)).contains("a");
    assertThat(taken.mapIdentities(id -> id + id).encode())
        .isEqualTo(hex("82cc0005" + HEADER + "6a026161 6d026262 70026363"));
  }

  @Test
  void replacesSpeechSsrcs() throws Exception {
    FloorMessage taken =
        decode("82cc0007" + HEADER + "0e06111111110000 100a0200 22222222 33333333");

    assertThat(taken.speechSsrc()).hasValue(0x11111111);
    assertThat(taken.replacingSpeechSsrcs(0xabcdef01).encode())
        .isEqualTo(hex("82cc0007" + HEADER + "0e06abcdef010000 100a0200 abcdef01 abcdef01"));
  }

  @Test
  void findsFloorMessagesAmongOtherPackets() throws Exception {
    String report = "80c90001 0a0b0c0d";
    String unknownMessage = "87cc0002" + HEADER;
    String otherName = "80cc0002 0a0b0c0d 4d435043";
    String padded = "a5cc0004" + HEADER + "08020007 00000004";

    List<FloorMessage> messages =
        FloorMessage.decode(
            hex(report + "80cc0002" + HEADER + unknownMessage + otherName + padded));

    assertThat(messages)
        .extracting(FloorMessage::type)
        .containsExactly(MessageType.REQUEST, MessageType.IDLE);
    assertThat(messages.get(1).encode()).isEqualTo(hex("85cc0003" + HEADER + "08020007"));
  }

  @ParameterizedTest
  @CsvSource({
    "'', not an RTCP packet",
    "40cc0002 0a0b0c0d 4d435054, not an RTCP packet",
    "80cc0003 0a0b0c0d 4d435054, the packet is cut short",
    "80cc0003 0a0b0c0d 4d435054 06036161, a field is cut short",
    "a0cc0003 0a0b0c0d 4d435054 00000008, wrong padding",
    "80cc0003 0a0b0c0d 4d435054 0f020205, a field is cut short",
    "80cc0003 0a0b0c0d 4d435054 0601ff00, an identity is not UTF-8",
    "80cc0003 0a0b0c0d 4d435054 06016100, mapped identities do not fit in a field"
  })
  void namesWhatIsWrong(String packet, String cause) {
    assertThatExceptionOfType(MalformedFloorException.class)
        .isThrownBy(() -> decode(packet).mapIdentities(id -> id.repeat(256)))
        .withMessage(cause);
  }

  @Test
  void aChangedPacketIsRefusedOrEncodesToWhatItDecodesTo() throws Exception {
    Random random = new Random(5);
    int refused = 0;
    for (int i = 0; i < 5000; i++) {
      byte[] encoded;
      try {
        List<FloorMessage> messages = FloorMessage.decode(Samples.mutate(hex(EVERYTHING), random));
        if (messages.isEmpty()) {
          continue;
        }
        encoded = messages.get(0).mapIdentities(id -> id + "!").replacingSpeechSsrcs(1).encode();
      } catch (MalformedFloorException e) {
        refused++;
        continue;
      }
      assertThat(FloorMessage.decode(encoded).get(0).encode()).isEqualTo(encoded);
    }
    assertThat(refused).isBetween(1000, 4500);
  }

  private static FloorMessage decode(String packet) throws MalformedFloorException {
    return FloorMessage.decode(hex(packet)).get(0);
  }
}
