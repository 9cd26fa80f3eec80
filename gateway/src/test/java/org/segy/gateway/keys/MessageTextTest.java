package org.segy.gateway.keys;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.testing.Outside;

class MessageTextTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final String SDP =
      """
      v=0
      s=-
      m=audio 4000 RTP/SAVP 97
      a=key-mgmt:mikey %s
      m=application 4002 udp MCPTT
      a=key-mgmt:mikey %s

      --boundary--
      """;

  private byte[] first;
  private byte[] second;

  @BeforeEach
  void readMessages() {
    JsonNode messages = Outside.json("vectors/interop-generated.json").get("messages");
    first = HEX.parseHex(messages.at("/0/message").asText());
    second = HEX.parseHex(messages.at("/4/message").asText());
  }

  @Test
  void everyTextFormInEveryEncoding() throws MikeySakkeException {
    String base64 = base64(first);
    for (String text :
        List.of(
            HEX.formatHex(first),
            "0x" + HEX.withUpperCase().formatHex(first) + "\n",
            wrap(HexFormat.ofDelimiter(" ").formatHex(first), 48),
            wrap(HEX.formatHex(first), 75),
            HexFormat.ofDelimiter(":").formatHex(first),
            HexFormat.ofDelimiter(", ").withPrefix("0x").formatHex(first),
            HEX.withPrefix("\\x").formatHex(first),
            base64,
            Base64.getUrlEncoder().withoutPadding().encodeToString(first),
            "\n\t \"" + base64 + "\"\u00a0\u200b\r\r",
            "a=key-mgmt:mikey " + base64,
            "  A=Key-Mgmt: MIKEY\n" + wrap(base64, 64),
            SDP.formatted(wrap(base64, 70), base64).replace("\n", "\r\n"))) {
      for (byte[] input :
          List.of(
              text.getBytes(UTF_8),
              ("\uFEFF" + text).getBytes(UTF_8),
              text.getBytes(UTF_16),
              text.getBytes(UTF_16LE))) {
        assertThat(MessageText.readOne(input)).as(text).isEqualTo(first);
      }
    }
  }

  @Test
  void wrappedAtAnyWidth() throws MikeySakkeException {
    for (int width = 1; width < 130; width++) {
      assertThat(read(SDP.formatted(wrap(base64(first), width), base64(second))))
          .containsExactly(first, second);
      assertThat(read(wrap(base64(first), width))).containsExactly(first);
    }
  }

  @Test
  void aLineThatLooksLikeAStartDoesNotSplitAMessage() throws MikeySakkeException {
    System.arraycopy(first, 0, first, 320, 3);

    assertThat(read(wrap(HEX.formatHex(first), 64))).containsExactly(first);
  }

  @Test
  void binaryKeepsALineEndOnlyIfItIsPartOfTheSignature() throws MikeySakkeException {
    first[first.length - 1] = '\n';
    for (String end : List.of("", "\n", "\r\n")) {
      byte[] input = (new String(first, ISO_8859_1) + end).getBytes(ISO_8859_1);

      assertThat(MessageText.readOne(input)).isEqualTo(first);
    }
  }

  @Test
  void severalMessagesWholeOrNot() throws MikeySakkeException {
    byte[] cut = Arrays.copyOf(first, 99);
    String text =
        String.join(
            "\n", base64(first), "", base64(cut), wrap(HEX.formatHex(second), 60), base64(first));

    assertThat(read(text)).containsExactly(first, cut, second, first);
    assertThatThrownBy(() -> MessageText.readOne(text.getBytes(UTF_8)))
        .hasMessageContaining("holds 4 messages");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ' '                 | MALFORMED | empty
          011a050             | TRUNCATED | odd number of hex digits
          011a05g1            | MALFORMED | "g" among its hex digits
          ARoF~~ARoF?         | MALFORMED | line 3 is neither hex nor base64: it has "?"
          ARoFA               | MALFORMED | cut short
          ARoFAQ==AQ==        | MALFORMED | after its padding
          <a/>                | MALFORMED | XML
          v=0~s=-             | MALFORMED | no a=key-mgmt:mikey line
          a=key-mgmt:mikey    | MALFORMED | the message at line 1 is empty
          ARoFü               | MALFORMED | neither a binary MIKEY message nor text
          """)
  void refusals(String text, Defect defect, String cause) {
    byte[] input = text.replace('~', '\n').getBytes(ISO_8859_1);

    MikeySakkeException refusal =
        assertThrows(MikeySakkeException.class, () -> MessageText.read(input));

    assertThat(refusal).hasMessageContaining(cause);
    assertThat(refusal.defect()).isEqualTo(defect);
  }

  @Test
  void limits() {
    assertThatThrownBy(() -> MessageText.read(new byte[MessageText.MAX_OCTETS + 1]))
        .hasMessageContaining("16 MiB");
    assertThatThrownBy(() -> read("\n".repeat(250_001))).hasMessageContaining("250000 lines");
  }

  @Test
  void anyInputIsReadOrRefused() {
    String[] pieces = {
      "\1", "\0", "\r", "\n", "ARoF", "011a05", "=", "0x", "a=key-mgmt:mikey", "\377"
    };
    Random random = new Random(7);
    int refused = 0;
    for (int i = 0; i < 5000; i++) {
      StringBuilder text = new StringBuilder();
      random.ints(random.nextInt(7), 0, pieces.length).forEach(piece -> text.append(pieces[piece]));
      try {
        assertThat(MessageText.read(text.toString().getBytes(ISO_8859_1))).isNotEmpty();
      } catch (MikeySakkeException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(500, 4500);
  }

  private static List<byte[]> read(String text) throws MikeySakkeException {
    return MessageText.read(text.getBytes(UTF_8));
  }

  private static String base64(byte[] octets) {
    return Base64.getEncoder().encodeToString(octets);
  }

  private static String wrap(String text, int width) {
    return text.replaceAll(".{" + width + "}", "$0\r\n ");
  }
}
