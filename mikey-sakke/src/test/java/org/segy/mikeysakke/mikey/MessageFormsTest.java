package org.segy.mikeysakke.mikey;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.mikeysakke.mikey.Refusals.assertRefused;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.Uid;

/** Messages put together by hand: the odd forms that are read, and those that are refused. */
class MessageFormsTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final String UID_A = "00ff".repeat(16);
  private static final String UID_B = "80".repeat(32);
  private static final String SAKKE = "01020111" + "00".repeat(273);
  private static final Secret KEY = Secret.copyOf(new byte[16]);
  private static final KeyId CSB_ID = new KeyId(0x01020304);
  private static final String GENERIC_MAP = "0102" + "04 00 01 07 0000 00";
  private static final String NO_TIMES = "00".repeat(10);

  private String prf = "01";
  private String csbId = CSB_ID.toString();
  private String map = "0001";
  private String sign = "2081" + "00".repeat(129);

  /** Each is its own type, then what follows its next-payload octet. */
  private final List<String> payloads =
      new ArrayList<>(
          List.of(
              "05 00 ec898da8 80000000",
              "0b 02 abcd",
              idr(1, text("sip:a@x")),
              idr(2, text("sip:b@y")),
              idr(6, text("kms.x")),
              idr(7, text("kms.y")),
              "1a" + SAKKE));

  @Test
  void payloadsComeInAnyOrderAmongOnesThatAreSkipped() throws MikeySakkeException {
    payloads.addAll(List.of("15 00 0002 cafe", idr(5, "00"), "15 06 0116 00" + SAKKE));
    Random random = new Random(3);
    for (int i = 0; i < 50; i++) {
      Collections.shuffle(payloads, random);
      IMessage message = parse();

      assertThat(message.time()).isEqualTo("2025-10-02T23:47:52Z");
      assertThat(message.initiator()).isEqualTo(new Party.Named("sip:a@x"));
      assertThat(message.responderKms()).isEqualTo("kms.y");
      assertThat(message.sakkeToSelf()).isPresent();
      assertThat(message.otherExtensions()).containsExactly(0);
    }
  }

  @ParameterizedTest
  @CsvSource({"8, 9", "241, 240", "1, 2"})
  void hiddenPartiesUnderEveryNumbering(int initiator, int responder) throws MikeySakkeException {
    payloads.set(2, idr(initiator, UID_A));
    payloads.set(3, idr(responder, UID_B));

    assertThat(parse().initiator()).isEqualTo(new Party.Hidden(Uid.decode(HEX.parseHex(UID_A))));
    assertThat(parse().responder()).isEqualTo(new Party.Hidden(Uid.decode(HEX.parseHex(UID_B))));
  }

  @Test
  void aUriOf32OctetsIsNoUid() throws MikeySakkeException {
    String uri = "sip:" + "ü".repeat(13) + "@x";
    payloads.set(2, idr(1, text(uri)));

    assertThat(parse().initiator().clearUri()).contains(uri);
  }

  @Test
  void oldStreamwidesTerminatorAndPrf() throws MikeySakkeException {
    payloads.set(4, idr(6, text("kms.x") + "00"));
    prf = "80";

    assertThat(parse().initiatorKms()).isEqualTo("kms.x");
    assertRefused(Defect.UNSUPPORTED, "quirk prf-zero", () -> open(Quirks.NONE));
    Quirks lenient = Quirks.builder().acceptPrfZero(true).build();
    assertThat(open(lenient).quirks()).containsExactly(Quirk.PRF_ZERO);
    prf = "02";
    assertRefused(Defect.UNSUPPORTED, "PRF is 2", () -> open(lenient));
    prf = "81";
    assertThat(open(lenient).quirks()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6})
  void eachPayloadIsNeededExactlyOnce(int index) {
    payloads.add(payloads.get(index));
    assertRefused(Defect.MALFORMED, "more than one", this::parse);

    payloads.removeAll(List.of(payloads.get(index)));
    assertRefused(Defect.MALFORMED, "has no", this::parse);
  }

  @Test
  void secondOpinionsAreRefused() {
    for (List<String> extra :
        List.of(
            List.of(idr(8, UID_A)),
            Collections.nCopies(2, "0a 00 00 0000"),
            Collections.nCopies(2, "15 07 0000"),
            Collections.nCopies(2, "15 06 0116 00" + SAKKE))) {
      payloads.addAll(extra);
      assertRefused(Defect.MALFORMED, "more than one", this::parse);
      payloads.removeAll(extra);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0 | 05 02 00000001     | UNSUPPORTED | not NTP-UTC
          1 | 0b 00              | MALFORMED   | RAND is empty
          2 | 0e 01 01 0000      | MALFORMED   | (IDRi) is not a URI
          3 | 0e 02 01 0002 610a | MALFORMED   | (IDRr) is not a URI
          4 | 0e 06 01 0002 c328 | MALFORMED   | (IDRkmsi) is not a URI
          2 | 0e 08 02 0001 00   | MALFORMED   | a UID is 32 octets
          6 | 1a 02 02 0000      | UNSUPPORTED | parameter set is 2
          6 | 1a 01 01 0000      | UNSUPPORTED | ID scheme is 1
          6 | 1a 01 02 0001 04   | MALFORMED   | has 1 octets, not 273
          6 | 15 06 0002 0001    | TRUNCATED   | SAKKE-to-self
          6 | 0a 00 00 0002 0001 | TRUNCATED   | security policy
          6 | 01 00              | UNSUPPORTED | payload type 1
          6 | 00                 | MALFORMED   | no signature
          """)
  void faultyPayloads(int index, String payload, Defect defect, String cause) {
    payloads.set(index, payload);

    assertRefused(defect, cause, this::parse);
  }

  @Test
  void faultyHeaders() {
    assertRefused(Defect.UNSUPPORTED, "version 1", () -> IMessage.parse(HEX.parseHex("021a")));
    assertRefused(Defect.UNSUPPORTED, "error message", () -> IMessage.parse(HEX.parseHex("0106")));
    assertRefused(Defect.OVERSIZED, "8192", () -> IMessage.parse(new byte[8193]));
    csbId = "70000000";
    assertRefused(Defect.UNSUPPORTED, "purpose tag", this::parse);
    map = "0003";
    assertRefused(Defect.UNSUPPORTED, "map type 3", this::parse);
    map = "0102 04 01";
    assertRefused(Defect.UNSUPPORTED, "not SRTP", this::parse);
  }

  @Test
  void faultySignaturePayloads() {
    sign += "00";
    assertRefused(Defect.MALFORMED, "1 octets after the signature", this::parse);
    sign = "2020" + "00".repeat(129);
    assertRefused(Defect.MALFORMED, "32 octets, not 129", this::parse);
    sign = "0081" + "00".repeat(129);
    assertRefused(Defect.UNSUPPORTED, "not 2 (ECCSI)", this::parse);
  }

  @Test
  void aGenericSessionMayCarrySessionData() throws MikeySakkeException {
    map = "0202" + "00 00 82 0001 000a 11111111 00000000 0001 04 01020304" + "01 00 00 0000 00";

    assertThat(parse().csIds()).containsExactly(0, 1);
  }

  @ParameterizedTest
  @CsvSource({
    "00 0003 000101, cipher to 1",
    "00 0003 010120, key length to 32",
    "00 0003 020101, authentication to 1",
    "00 0006 060400000100, key derivation rate to 256",
    "00 0003 070100, SRTP encryption to 0",
    "00 0003 140108, AEAD tag length to 8",
    "01 0000, protocol 1"
  })
  void aPolicyOutsideTheProfileIsRefusedOnlyIfASessionUsesIt(String policy, String cause)
      throws MikeySakkeException {
    payloads.add("0a 07" + policy);
    assertThat(open(Quirks.NONE).quirks()).isEmpty();

    for (String referring : List.of(GENERIC_MAP, "0100 07 cafebabe 00000000")) {
      map = referring;
      assertRefused(Defect.UNSUPPORTED, cause, () -> open(Quirks.NONE));
    }
  }

  @Test
  void keyParametersWithTwoGroupsAndReservedItems() throws MikeySakkeException {
    seal(
        CSB_ID,
        "00 00000103 006955b900 0000000000 0002 6731" + "0009 02 7b000161 00000162" + "42 0001 00");

    KeyParameters parameters = open(Quirks.NONE).parameters().orElseThrow();

    assertThat(parameters)
        .isEqualTo(
            new KeyParameters(
                KeyType.GMK,
                0x103,
                Optional.of(Instant.parse("2026-01-01T00:00:00Z")),
                Optional.empty(),
                "g1",
                List.of("a", "b")));
    assertThat(parameters.usable() && parameters.sharedWithGateway()).isTrue();
    assertThat(parameters.asRevoked().withGatewayBit().status()).isEqualTo(0x102);
  }

  @ParameterizedTest
  @CsvSource({
    "01, 0000, MALFORMED, key type 1",
    "00, 0005 61, TRUNCATED, the text",
    "00, 0000 0005 02 7b000161, TRUNCATED, a group ID",
    "00, 0000 0005 00 7b000161, MALFORMED, 4 octets after",
    "00, 0000 0005 01 7b00010a, MALFORMED, not a URI"
  })
  void faultyKeyParameters(String keyType, String rest, Defect defect, String cause)
      throws MikeySakkeException {
    seal(CSB_ID, keyType + "00000001" + NO_TIMES + rest);

    assertRefused(defect, cause, () -> open(Quirks.NONE));
  }

  @Test
  void keyParametersUnderAnotherKeyAreRefused() throws MikeySakkeException {
    seal(CSB_ID, "00 00000001" + NO_TIMES);
    Secret other = Secret.random(16, TestKms.RANDOM);
    assertRefused(Defect.BAD_TAG, "tag", () -> parse().open(other, "sip:b@y", Quirks.NONE));

    csbId = "01020305";
    assertRefused(Defect.MALFORMED, "not the CSB ID", () -> open(Quirks.NONE));
  }

  @ParameterizedTest
  @ValueSource(ints = {15, 17, 21})
  void clearKeyParametersOfEachKnownLengthCarryRevocation(int length) throws MikeySakkeException {
    payloads.add("15 07" + counted("01 00000002" + "00".repeat(length - 5)));

    assertThat(open(Quirks.builder().acceptClearKeyParameters(true).build()).parameters())
        .contains(KeyParameters.of(KeyType.GMK).asRevoked().withGatewayBit());
  }

  private void seal(KeyId id, String content) throws MikeySakkeException {
    byte[] sealed =
        ProtectedPayload.seal(
            new ProtectedPayload.Header(0x43, TestKms.NOW),
            new ProtectedPayload.Form(0, false),
            KEY,
            id,
            octets(content),
            TestKms.RANDOM);
    payloads.add("15 07" + counted(HEX.formatHex(sealed)));
  }

  private OpenedMessage open(Quirks quirks) throws MikeySakkeException {
    return parse().open(KEY, "sip:b@y", quirks);
  }

  private IMessage parse() throws MikeySakkeException {
    StringBuilder hex = new StringBuilder("011a" + type(0) + prf + csbId + map);
    for (int i = 0; i < payloads.size(); i++) {
      hex.append(type(i + 1)).append(payloads.get(i).substring(2));
    }
    return IMessage.parse(octets(hex + sign));
  }

  private String type(int index) {
    return index < payloads.size() ? payloads.get(index).substring(0, 2) : "04";
  }

  private static String idr(int role, String id) {
    return "0e %02x 01".formatted(role) + counted(id);
  }

  private static String counted(String hex) {
    return "%04x".formatted(octets(hex).length) + hex;
  }

  private static String text(String text) {
    return HEX.formatHex(text.getBytes(UTF_8));
  }

  private static byte[] octets(String hex) {
    return HEX.parseHex(hex.replace(" ", ""));
  }
}
