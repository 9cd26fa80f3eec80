package org.segy.gateway.mcdata.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.gateway.policy.RefusedException;

class WireTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final String FIXED =
      "006955b900" + "11111111111141118111111111111111" + "22222222222242228222222222222222";
  private static final String HELLO = "03017800060148656c6c6f";

  @Test
  void expectedValues() throws RefusedException {
    Signalling.Header header =
        new Signalling.Header(
            MessageType.SDS_SIGNALLING_PAYLOAD,
            0,
            Instant.parse("2026-01-01T00:00:00Z"),
            UUID.fromString("11111111-1111-4111-8111-111111111111"),
            UUID.fromString("22222222-2222-4222-8222-222222222222"));

    assertThat(new Signalling(header).with(Information.SDS_DISPOSITION, (byte) 1).encode())
        .isEqualTo(HEX.parseHex("01" + FIXED + "81"));
    assertThat(Signalling.parse(HEX.parseHex("01" + FIXED + "81")).header()).isEqualTo(header);
    assertThat(DataPayload.ofText("Hello").encode()).isEqualTo(HEX.parseHex(HELLO));
    assertThat(DataPayload.parse(HEX.parseHex(HELLO)).payloads().get(0).text()).hasValue("Hello");
  }

  @Test
  void elementsAreReadInAnyOrderAndSentInTheTables() throws RefusedException {
    List<String> elements =
        List.of(
            "21" + "33".repeat(16),
            "2205",
            "91",
            "a1",
            "7800020461",
            "79000162",
            "7d00020163",
            "7e000164",
            "51000165",
            "53000166");
    Random random = new Random(24282);
    for (int i = 0; i < 100; i++) {
      List<String> shuffled = new ArrayList<>(elements);
      shuffled.add("7b000167");
      Collections.shuffle(shuffled, random);

      assertThat(Signalling.parse(HEX.parseHex("02" + FIXED + String.join("", shuffled))).encode())
          .isEqualTo(HEX.parseHex("02" + FIXED + String.join("", elements)));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "8181, more than one sds disposition",
    "5f, unknown element 5f",
    "510005aa, cut short",
    "21aa, cut short"
  })
  void faultySignalling(String elements, String cause) {
    assertThatThrownBy(() -> Signalling.parse(HEX.parseHex("01" + FIXED + elements)))
        .hasMessageContaining(cause);
  }

  @Test
  void noBeginningOfASeriesIsTakenForTheWhole() throws RefusedException {
    byte[] whole = HEX.parseHex("0302" + HELLO.substring(4) + "7800020200");
    for (int length = 0; length < whole.length; length++) {
      assertThat(DataPayload.fromPlaintext(Arrays.copyOf(whole, length), false)).isEmpty();
    }
    assertThat(DataPayload.fromPlaintext(whole, false).orElseThrow().encode()).isEqualTo(whole);
    assertThat(DataPayload.fromPlaintext(HEX.parseHex("0148"), false)).isEmpty();
  }

  @Test
  void damagedInputIsRefusedAndNeverThrows() {
    Random random = new Random(15);
    int refused = 0;
    for (int i = 0; i < 5000; i++) {
      byte[] octets = HEX.parseHex(i % 2 == 0 ? HELLO : "02" + FIXED + "917800020461510001aa");
      octets[random.nextInt(octets.length)] = (byte) random.nextInt();
      octets = Arrays.copyOf(octets, octets.length - random.nextInt(3));
      try {
        DataPayload.unframe(octets);
        assertThat(
                i % 2 == 0 ? DataPayload.parse(octets).encode() : Signalling.parse(octets).encode())
            .isNotEmpty();
      } catch (RefusedException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(1000, 4900);
  }

  @Test
  void onlyTheSizeHashAndAvailabilityOfAFileAreRewritten() {
    String name = "file-selector:name:\"a size:7 $1 \u00c3\u0085.txt\" type:text/plain ";
    String description = "\r\nfile-description:size:9 hash:sha-1:00\r\n";
    FileMetadata offered =
        new FileMetadata(
            name
                + "size:012 hash:MD5:0A:0B hash:SHA-1:0C:0D"
                + description
                + "file-availability:Mon, 21 Sep 2026 14:13:20 +0000");

    assertThat(offered.name()).hasValue("a size:7 $1 Å.txt");
    assertThat(offered.sizes()).containsExactly("12");
    assertThat(offered.hashes("sha-1")).containsExactly("0c0d");
    assertThat(offered.availability()).hasValue(Instant.parse("2026-09-21T14:13:20Z"));
    assertThat(
            offered
                .describing(
                    99,
                    algorithm -> new byte[] {(byte) 0xab, (byte) algorithm.length()},
                    Instant.parse("2026-01-01T00:00:00Z"))
                .text())
        .isEqualTo(
            name
                + "size:99 hash:sha-256:AB:07 hash:sha-1:AB:05"
                + description
                + "file-availability:Thu, 01 Jan 2026 00:00:00 +0000");
  }
}
