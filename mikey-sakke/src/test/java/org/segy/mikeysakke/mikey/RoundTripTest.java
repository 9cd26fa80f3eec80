package org.segy.mikeysakke.mikey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.segy.mikeysakke.mikey.Refusals.assertRefused;
import static org.segy.mikeysakke.mikey.TestKms.NOW;
import static org.segy.mikeysakke.mikey.TestKms.RANDOM;

import java.io.IOException;
import java.math.BigInteger;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.util.BigIntegers;
import org.junit.jupiter.api.Test;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.sakke.LeadingZeros;

/** Messages between two KMSs with different key periods. */
class RoundTripTest {
  private static final String ALICE = "sip:alice@police.example";
  private static final String BOB = "sip:bob@fire.example";
  private static final TestKms POLICE = new TestKms("kms.police.example");
  private static final TestKms FIRE = new TestKms("kms.fire.example", new KeyPeriod(604_800, 60));
  private static final KeySet ALICE_KEYS = POLICE.keys(ALICE);
  private static final KeySet BOB_KEYS = FIRE.keys(BOB);

  private final TransportedKey gmk = TransportedKey.random(KeyType.GMK, RANDOM);

  @Test
  void everythingThatIsWrittenIsReadBack() throws MikeySakkeException {
    Random random = new Random(2);
    for (int i = 0; i < 300; i++) {
      KeyType type = new KeyId(random.nextInt(0x70000000)).type();
      TransportedKey key = TransportedKey.random(type, RANDOM);
      Quirks quirks =
          Quirks.builder()
              .hideIdentities(random.nextBoolean())
              .csIdMap(pick(CsIdMap.values(), random))
              .container(pick(KeyParameterContainer.values(), random))
              .build();
      Optional<KeyParameters> parameters =
          Optional.of(parameters(type, random)).filter(p -> random.nextBoolean());
      IMessageBuilder builder = builder(key, NOW).quirks(quirks);
      parameters.ifPresent(builder::parameters);
      boolean toSelf = random.nextBoolean();

      IMessage message = unsigned(toSelf ? builder.sakkeToSelf(new byte[273]) : builder);
      OpenedMessage opened = message.open(key.key(), BOB, Quirks.NONE);

      assertThat(opened.key().sameAs(key)).isTrue();
      assertThat(opened.parameters()).isEqualTo(parameters);
      assertThat(message.csIdMap()).isEqualTo(quirks.csIdMap());
      assertThat(message.sakkeToSelf().isPresent()).isEqualTo(toSelf);
      assertThat(message.initiator().clearUri().isEmpty()).isEqualTo(quirks.hideIdentities());
      assertThat(message.asInitiator(ALICE, POLICE.domain, quirks))
          .containsExactly(ALICE_KEYS.user());
      assertThat(message.asResponder(BOB, FIRE.domain, quirks)).containsExactly(BOB_KEYS.user());
      assertThat(message.asResponder(ALICE, FIRE.domain, quirks)).isEmpty();
      assertThat(message.asResponder(BOB, POLICE.domain, quirks)).isEmpty();
    }
  }

  private static <T> T pick(T[] choices, Random random) {
    return choices[random.nextInt(choices.length)];
  }

  private static KeyParameters parameters(KeyType type, Random random) {
    KeyParameters parameters =
        KeyParameters.of(type)
            .withText("Löschzug ".repeat(random.nextInt(40)))
            .withGroups(
                Collections.nCopies(type.servesGroups() ? random.nextInt(9) : 0, "sip:g@x"));
    return random.nextBoolean()
        ? parameters
            .withGatewayBit()
            .withExpiry(Instant.ofEpochSecond(random.nextLong(1, 1L << 40)))
        : parameters.asRevoked().withActivation(NOW);
  }

  @Test
  void theTimestampSurvivesTheEndOfTheNtpEra() throws MikeySakkeException {
    Instant wrap = Instant.parse("2036-02-07T06:28:16Z");
    for (Instant time :
        List.of(wrap.minusSeconds(1), wrap, Instant.parse("2104-01-01T00:00:00Z"))) {
      assertThat(unsigned(builder(gmk, time)).time()).isEqualTo(time);
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> unsigned(builder(gmk, Instant.parse("2105-01-01T00:00:00Z"))));
  }

  @Test
  void theShortSignedRangeIsAQuirk() throws MikeySakkeException {
    IMessage message = seal(ALICE_KEYS, Quirks.builder().sendShortSignedRange(true).build());

    assertRefused(
        Defect.BAD_SIGNATURE, "quirk short-signed-range", () -> open(message, Quirks.NONE));
    assertThat(open(message, Quirks.builder().acceptShortSignedRange(true).build()).quirks())
        .containsExactly(Quirk.SHORT_SIGNED_RANGE);
  }

  @Test
  void eachKmsHasItsOwnFormOfUid() throws MikeySakkeException {
    KeySet alice = POLICE.keys(ALICE, NOW, UidForm.HEX);
    KeySet issued = FIRE.keys(BOB, NOW, UidForm.BASE64);
    KeySet bob =
        KeySet.decode(
            issued.user(),
            issued.receiverKey().encoded(),
            issued.signingKey().ssk(),
            issued.signingKey().pvt());
    assertThat(bob.form()).isEqualTo(UidForm.BASE64);
    IMessage message = seal(alice, Quirks.builder().uidForm(UidForm.BASE64).build());

    OpenedMessage opened =
        bob.open(message, ALICE, POLICE.domain, Quirks.builder().uidForm(UidForm.HEX).build());

    assertThat(opened.key().sameAs(gmk)).isTrue();
    assertThat(opened.quirks()).containsExactly(Quirk.UID_FORM);
    assertRefused(
        Defect.BAD_SIGNATURE, "", () -> bob.open(message, ALICE, POLICE.domain, Quirks.NONE));
  }

  @Test
  void namedPartiesOfNeighbouringPeriodsNeedSkew() throws MikeySakkeException {
    KeySet lateAlice = POLICE.keys(ALICE, NOW.minusSeconds(2_592_000), UidForm.RAW);
    KeySet earlyBob = FIRE.keys(BOB, NOW.plusSeconds(604_800), UidForm.RAW);
    byte[] data =
        FIRE.domain.encryptionKey().encapsulate(earlyBob.user().uid().octets(), gmk.key());
    IMessage message =
        IMessage.parse(
            new IMessageBuilder(lateAlice.user(), earlyBob.user(), NOW, gmk, data)
                .sign(RANDOM, signed -> lateAlice.signingKey().sign(signed, RANDOM)));

    OpenedMessage opened =
        earlyBob.open(message, ALICE, POLICE.domain, Quirks.NONE.withPeriodSkew(1));

    assertThat(opened.key().sameAs(gmk)).isTrue();
    assertThat(opened.quirks()).containsExactly(Quirk.PERIOD_SKEW);
    assertRefused(Defect.BAD_SIGNATURE, "", () -> open(message, Quirks.NONE));
    assertRefused(
        Defect.BAD_ENCAPSULATION,
        "not made for",
        () ->
            message.open(
                BOB,
                FIRE.domain,
                Quirks.NONE,
                (user, octets, zeros) -> BOB_KEYS.receiverKey().decapsulate(octets, zeros)));
  }

  @Test
  void theInitiatorOpensSakkeToSelf() throws MikeySakkeException {
    byte[] own =
        POLICE.domain.encryptionKey().encapsulate(ALICE_KEYS.user().uid().octets(), gmk.key());
    byte[] data = unsigned(builder(gmk, NOW).sakkeToSelf(own)).sakkeToSelf().orElseThrow();

    assertThat(ALICE_KEYS.receiverKey().decapsulate(data, LeadingZeros.KEPT).sameAs(gmk.key()))
        .isTrue();
  }

  @Test
  void theWrongPartiesAreRefused() throws MikeySakkeException {
    IMessage message = seal(ALICE_KEYS, Quirks.NONE);
    TestKms impostor = new TestKms(POLICE.domain.uri());

    assertRefused(
        Defect.BAD_SIGNATURE,
        "another initiator",
        () -> message.verify(BOB, POLICE.domain, Quirks.NONE));
    assertRefused(
        Defect.BAD_SIGNATURE,
        "another initiator",
        () -> message.verify(ALICE, FIRE.domain, Quirks.NONE));
    assertRefused(
        Defect.BAD_SIGNATURE,
        "under this KMS",
        () -> message.verify(ALICE, impostor.domain, Quirks.NONE));
    assertRefused(
        Defect.BAD_ENCAPSULATION,
        "another responder",
        () -> ALICE_KEYS.open(message, ALICE, POLICE.domain, Quirks.NONE));
  }

  @Test
  void aSecondValidSignatureDoesNotHideAReplay() throws MikeySakkeException {
    byte[] original =
        ALICE_KEYS.seal(gmk, Optional.empty(), BOB, FIRE.domain, NOW, Quirks.NONE, RANDOM);
    byte[] twin = original.clone();
    int s = twin.length - 97;
    BigInteger negated =
        CustomNamedCurves.getByName("P-256").getN().subtract(new BigInteger(1, twin, s, 32));
    BigIntegers.asUnsignedByteArray(negated, twin, s, 32);

    assertThat(twin).isNotEqualTo(original);
    assertThat(IMessage.parse(twin).verify(ALICE, POLICE.domain, Quirks.NONE)).isEmpty();
    assertThat(IMessage.parse(twin).replayDigest())
        .isEqualTo(IMessage.parse(original).replayDigest())
        .isNotEqualTo(unsigned(builder(gmk, NOW)).replayDigest());
  }

  @Test
  void aSignatureOfZerosIsRefused() throws MikeySakkeException {
    byte[] zeros = new byte[129];
    System.arraycopy(ALICE_KEYS.signingKey().pvt(), 0, zeros, 64, 65);
    IMessage message = IMessage.parse(builder(gmk, NOW).sign(RANDOM, signed -> zeros));

    assertRefused(Defect.BAD_SIGNATURE, "signature", () -> open(message, Quirks.NONE));
  }

  @Test
  void nothingIsWrittenThatCouldNotBeRead() {
    KeyParameters plain = KeyParameters.of(KeyType.GMK);

    for (KeyParameters large :
        List.of(
            plain.withText("x".repeat(8000)),
            plain.withText("x".repeat(70_000)),
            plain.withGroups(Collections.nCopies(256, "g")))) {
      assertRefused(Defect.OVERSIZED, "", () -> unsigned(builder(gmk, NOW).parameters(large)));
    }
    assertRefused(
        Defect.MALFORMED,
        "control character",
        () ->
            ALICE_KEYS.seal(
                gmk, Optional.empty(), "sip:a\r\nb", FIRE.domain, NOW, Quirks.NONE, RANDOM));
    assertRefused(
        Defect.MALFORMED,
        "control character",
        () -> unsigned(builder(gmk, NOW).parameters(plain.withGroups(List.of("")))));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder(gmk, NOW).parameters(KeyParameters.of(KeyType.PCK)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder(gmk, NOW).sakkeToSelf(new byte[272]));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder(TransportedKey.random(KeyType.UNDEFINED, RANDOM), NOW));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> KeyParameters.of(KeyType.PCK).withGroups(List.of("g")));
    assertThatIllegalStateException()
        .isThrownBy(() -> builder(gmk, NOW).sign(RANDOM, signed -> Arrays.copyOf(signed, 64)));
  }

  @Test
  void aKeyHoldersOwnFailurePassesThrough() {
    IOException down = new IOException("token gone");

    assertThatThrownBy(
            () ->
                builder(gmk, NOW)
                    .sign(
                        RANDOM,
                        signed -> {
                          throw down;
                        }))
        .isSameAs(down);
    assertThatThrownBy(
            () ->
                unsigned(builder(gmk, NOW))
                    .open(
                        BOB,
                        FIRE.domain,
                        Quirks.NONE,
                        (user, data, zeros) -> {
                          throw down;
                        }))
        .isSameAs(down);
  }

  private IMessage seal(KeySet from, Quirks quirks) throws MikeySakkeException {
    return IMessage.parse(from.seal(gmk, Optional.empty(), BOB, FIRE.domain, NOW, quirks, RANDOM));
  }

  private static OpenedMessage open(IMessage message, Quirks quirks) throws MikeySakkeException {
    return BOB_KEYS.open(message, ALICE, POLICE.domain, quirks);
  }

  private static IMessageBuilder builder(TransportedKey key, Instant time) {
    return new IMessageBuilder(ALICE_KEYS.user(), BOB_KEYS.user(), time, key, new byte[273]);
  }

  private static IMessage unsigned(IMessageBuilder builder) throws MikeySakkeException {
    return IMessage.parse(builder.sign(RANDOM, signed -> new byte[129]));
  }
}
