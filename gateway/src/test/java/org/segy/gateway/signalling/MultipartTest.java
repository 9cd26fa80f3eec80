package org.segy.gateway.signalling;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.segy.gateway.policy.Refusal.MALFORMED;
import static org.segy.gateway.signalling.Refusals.assertRefused;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.segy.gateway.policy.RefusedException;

class MultipartTest {
  private static List<Body> split(String type, String text) throws RefusedException {
    return Multipart.split(Body.of(type, text.getBytes(ISO_8859_1)));
  }

  private static String text(Body part) {
    return new String(part.octets(), ISO_8859_1);
  }

  @Test
  void readsPreamblePaddingQuotedBoundaryAndEpilogue() throws Exception {
    List<Body> parts =
        split(
            "Multipart/Mixed; charset=x; BOUNDARY=\"a;b c\"",
            "preamble\r\n--a;b c \t\r\n\r\nno headers\r\n--a;b c\r\ncontent-TYPE:\r\n Application/SDP\r\n"
                + "\r\nv=0\r\n--a;b cd\r\n\r\n--a;b c--\r\nepilogue");

    assertThat(parts)
        .extracting(MultipartTest::text)
        .containsExactly("no headers", "v=0\r\n--a;b cd\r\n");
    assertThat(parts.get(1).is(Sdp.MEDIA_TYPE)).isTrue();
  }

  @Test
  void readsBareLineFeedsEmptyPartsAndBase64() throws Exception {
    List<Body> parts =
        split(
            "multipart/mixed;boundary=b",
            "--b\nContent-Type: a/b\n\nx\r\n--b\nContent-Type: a/c\n\n--b\n"
                + "Content-Transfer-Encoding: BASE64\n\nAP8=\n--b--");

    assertThat(parts).extracting(MultipartTest::text).containsExactly("x\r", "", "\0\u00ff");
  }

  @Test
  void keepsEveryOctetOfRandomBinaryParts() throws Exception {
    Random random = new Random(1);
    byte[] alphabet = {'\r', '\n', '-', 0, (byte) 0xff, (byte) 0x85, ' '};
    for (int round = 0; round < 500; round++) {
      List<Body> parts = new ArrayList<>();
      for (int n = 2 + random.nextInt(3); n > 0; n--) {
        byte[] octets = new byte[random.nextInt(12)];
        for (int i = 0; i < octets.length; i++) {
          octets[i] = alphabet[random.nextInt(alphabet.length)];
        }
        parts.add(Body.of("application/x" + n, octets));
      }
      assertThat(Multipart.split(Multipart.join(parts)))
          .usingRecursiveComparison()
          .isEqualTo(parts);
    }
  }

  @Test
  void refusesWhatItCannotSplitForCertain() {
    String type = "multipart/mixed;boundary=b";
    assertRefused(MALFORMED, "no usable boundary", () -> split("multipart/mixed", "x"));
    assertRefused(MALFORMED, "does not contain", () -> split(type, "--c\r\n\r\nx\r\n--c--"));
    assertRefused(MALFORMED, "closing boundary", () -> split(type, "--b\r\n\r\nx"));
    assertRefused(MALFORMED, "no empty line", () -> split(type, "--b\r\nx\r\n--b--"));
    assertRefused(MALFORMED, "name: value", () -> split(type, "--b\r\nx\r\n\r\ny\r\n--b--"));
    assertRefused(
        MALFORMED, "32 parts", () -> split(type, "--b\r\n\r\nx\r\n".repeat(33) + "--b--"));
    Body sdp = Body.of(Sdp.MEDIA_TYPE, new byte[1]);
    assertRefused(
        MALFORMED, "more than one", () -> Multipart.find(List.of(sdp, sdp), Sdp.MEDIA_TYPE));
  }

  @Test
  void noValueCanAddAHeader() {
    assertThatIllegalArgumentException().isThrownBy(() -> Headers.of("A", "x\r\nB: y"));
    assertThatIllegalArgumentException().isThrownBy(() -> Headers.of("A: x\nB", "y"));
  }

  @Test
  void splitsListsOnlyOutsideQuotesAndBrackets() {
    Headers headers =
        Headers.of("Contact", "\"A, \\\"<B\" <sip:a,b@c;lr>;q=1, sip:d").with("CONTACT", "<sip:e>");

    assertThat(headers.items("contact"))
        .extracting(item -> HeaderValue.parse(item).uri())
        .containsExactly("sip:a,b@c;lr", "sip:d", "sip:e");
  }
}
