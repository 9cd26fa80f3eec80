package org.segy.mikeysakke.mikey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.mikeysakke.mikey.Refusals.assertRefused;

import com.fasterxml.jackson.databind.JsonNode;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyDerivation;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.testing.Outside;

/** Messages made by Streamwide, Alea, Softil and wolfSSL. */
class ForeignMessagesTest {
  private static final HexFormat HEX = HexFormat.of();

  @TestFactory
  Stream<DynamicTest> eachGivesItsExpectedResult() throws MikeySakkeException {
    assertThat(Vector.all()).hasSize(31);
    return DynamicTest.stream(Vector.all().stream(), Vector::toString, this::check);
  }

  private void check(Vector v) throws MikeySakkeException {
    IMessage message = IMessage.parse(v.message());
    checkEnvelope(v, message);
    KeySet keys = v.responderKeys();
    Refusals.Step strict = () -> keys.open(message, v.text("initiator_uri"), v.kms(), Quirks.NONE);
    Quirks.Builder quirks = Quirks.builder();
    Set<Quirk> needed = Set.of();
    if (v.text("expect").equals("policy")) {
      long period = v.kms().period().numberAt(message.time());
      quirks.periodSkew((int) Math.abs(period - keys.user().periodNumber()));
      needed = Set.of(Quirk.PERIOD_SKEW);
      assertRefused(Defect.BAD_SIGNATURE, "key period", strict);
    } else if (v.text("expect").equals("nonconforming")) {
      quirks.acceptStrippedZeros(true);
      needed = Set.of(Quirk.STRIPPED_ZEROS);
      assertRefused(Defect.UNSUPPORTED, "quirk stripped-zeros", strict);
    } else if (v.text("name").equals("gmk-legacy")) {
      quirks.acceptClearKeyParameters(true);
      needed = Set.of(Quirk.CLEAR_KEY_PARAMETERS);
      assertRefused(Defect.UNSUPPORTED, "quirk clear-key-parameters", strict);
    }
    OpenedMessage opened = keys.open(message, v.text("initiator_uri"), v.kms(), quirks.build());
    assertThat(opened.quirks()).isEqualTo(needed);
    checkKey(v, opened.key());
    checkParameters(v, opened);
  }

  private static void checkEnvelope(Vector v, IMessage message) {
    assertThat(message.keyType()).hasToString(v.text("key_type"));
    assertThat(message.csbId()).hasToString(v.text("csb_id"));
    assertThat(message.time()).hasToString(v.text("time"));
    assertThat(((Party.Hidden) message.initiator()).uid()).hasToString(v.text("initiator_uid"));
    assertThat(((Party.Hidden) message.responder()).uid()).hasToString(v.text("responder_uid"));
    assertThat(message.csIdMap().number)
        .isEqualTo(v.json().at("/fields/hdr/cs_id_map_type").asInt());
  }

  private static void checkKey(Vector v, TransportedKey key) {
    assertThat(hex(key.key())).isEqualTo(v.text("key"));
    assertThat(key.id()).hasToString(v.text("key_id"));
    assertThat(HEX.formatHex(key.rand())).isEqualTo(v.text("rand"));
    KeyId csbId = key.csbIdFor(v.text("responder_uri"));
    assertThat(v.json().get("srtp"))
        .isNotEmpty()
        .allSatisfy(
            srtp -> {
              int csId = srtp.get("cs_id").asInt();
              assertThat(hex(KeyDerivation.srtpMasterKey(key, csId, csbId)))
                  .isEqualTo(srtp.get("master_key").asText());
              assertThat(hex(KeyDerivation.srtpMasterSalt(key, csId, csbId)))
                  .isEqualTo(srtp.get("master_salt").asText());
            });
  }

  private static void checkParameters(Vector v, OpenedMessage opened) throws MikeySakkeException {
    JsonNode expected = v.json().get("key_params");
    if (expected.isNull()) {
      boolean clear = opened.quirks().contains(Quirk.CLEAR_KEY_PARAMETERS);
      assertThat(opened.parameters())
          .isEqualTo(clear ? Optional.of(KeyParameters.of(opened.key().type())) : Optional.empty());
      return;
    }
    KeyParameters parameters = opened.parameters().orElseThrow();
    assertThat(parameters.keyType().tag()).isEqualTo(expected.get("key_type").asInt());
    assertThat(parameters.status()).isEqualTo(expected.get("status").asInt());
    assertThat(parameters.activation()).isEqualTo(time(expected.get("activation_time")));
    assertThat(parameters.expiry()).isEqualTo(time(expected.get("expiry_time")));
    assertThat(parameters.text()).isEqualTo(expected.get("text").asText());
    assertThat(parameters.groups())
        .isEqualTo(expected.get("group_ids").valueStream().map(JsonNode::asText).toList());
    assertThat(HEX.formatHex(KeyParameterCodec.write(parameters)))
        .isEqualTo(v.json().at("/fields/extension/protected/plaintext").asText());
  }

  @Test
  void aSoundMessageNeedsNoQuirkEvenWhenAllAreAllowed() throws MikeySakkeException {
    Vector v = Vector.named("zero-g-pow-r");
    Quirks all =
        Quirks.builder()
            .periodSkew(1)
            .acceptStrippedZeros(true)
            .acceptShortSignedRange(true)
            .acceptClearKeyParameters(true)
            .acceptPrfZero(true)
            .build();
    IMessage message = IMessage.parse(v.message());

    assertThat(v.responderKeys().open(message, v.text("initiator_uri"), v.kms(), all).quirks())
        .isEmpty();
  }

  @Test
  void softilsMessageParses() throws MikeySakkeException {
    IMessage message = IMessage.parse(softil());

    assertThat(message.csbId()).hasToString("2d50d3d0");
    assertThat(message.responder()).isEqualTo(new Party.Named("gms@streamwide.com"));
    assertThat(message.initiatorKms()).isEqualTo("kms.streamwide.com:8080");
    assertThat(message.hasKeyParameters()).isFalse();
  }

  @Test
  void weWriteWhatSoftilWroteApartFromTheFractionOfASecond() throws MikeySakkeException {
    byte[] theirs = softil();
    IMessage message = IMessage.parse(theirs);
    TestKms kms = new TestKms(message.initiatorKms());
    TransportedKey key =
        new TransportedKey(Secret.copyOf(new byte[16]), message.csbId(), message.rand());
    KmsUser from = kms.domain.userAt(message.initiator().clearUri().orElseThrow(), message.time());
    KmsUser to = kms.domain.userAt(message.responder().clearUri().orElseThrow(), message.time());

    byte[] ours =
        new IMessageBuilder(from, to, message.time(), key, message.sakkeData())
            .sign(
                TestKms.RANDOM, signed -> Arrays.copyOfRange(theirs, signed.length, theirs.length));

    Arrays.fill(theirs, 16, 20, (byte) 0);
    assertThat(ours).isEqualTo(theirs);
  }

  @Test
  void weWriteTheHeaderAndPolicyThatOthersWrote() throws MikeySakkeException {
    for (String name : new String[] {"gmk", "csk"}) {
      Vector v = Vector.named(name);
      OctetWriter out = new OctetWriter();
      Header.write(out, Wire.DATA_TYPE_SAKKE, id(v, "csb_id"), id(v, "key_id"), CsIdMap.GENERIC_ID);
      assertThat(v.message()).startsWith(out.toOctets());
    }
    for (String name : new String[] {"alea-gmk", "alea-csk"}) {
      Vector v = Vector.named(name);
      OctetWriter out = new OctetWriter();
      SecurityPolicy.write(out, id(v, "key_id").type());
      // Alea numbers its policy 1.
      assertThat(v.text("message")).contains("01" + HEX.formatHex(out.toOctets()).substring(2));
    }
  }

  @Test
  void givenTheSameIvWeSealKeyParametersAsStreamwideDid() throws MikeySakkeException {
    Vector v = Vector.named("gmk-full-params");
    JsonNode extension = v.json().at("/fields/extension");
    Secret key = Secret.copyOf(Vector.octets(v.json(), "key"));
    KeyParameters parameters =
        KeyParameterCodec.open(Vector.octets(extension, "data"), key, id(v, "csb_id"));
    SecureRandom theirIv =
        new SecureRandom() {
          @Override
          public void nextBytes(byte[] iv) {
            System.arraycopy(Vector.octets(extension.get("protected"), "iv"), 0, iv, 0, iv.length);
          }
        };

    assertThat(
            KeyParameterCodec.seal(
                parameters,
                KeyParameterContainer.STREAMWIDE,
                Instant.ofEpochSecond(1),
                key,
                id(v, "csb_id"),
                theirIv))
        .isEqualTo(Vector.octets(extension, "data"));
  }

  private static byte[] softil() {
    return Vector.octets(
        Outside.json("vectors/streamwide-published.json").at("/parse_only/0"), "message");
  }

  private static KeyId id(Vector v, String field) {
    return new KeyId(HexFormat.fromHexDigits(v.text(field)));
  }

  private static Optional<Instant> time(JsonNode seconds) {
    return Optional.of(seconds.asLong()).filter(value -> value != 0).map(Instant::ofEpochSecond);
  }

  private static String hex(Secret secret) {
    return secret.expose(HEX::formatHex);
  }
}
