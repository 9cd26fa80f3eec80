package org.segy.mikeysakke.mikey;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.segy.mikeysakke.mikey.Refusals.assertRefused;

import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.eccsi.EccsiPublicKey;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.mikey.AuthenticatedPayload.Numbers;
import org.segy.testing.WolfSsl;

class AuthenticatedPayloadTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final TestKms KMS = new TestKms("kms.example");
  private static final KeySet ALICE = KMS.keys("sip:alice@a.example.org");
  private static final String HELLO = "03017800060148656c6c6f";
  private static final Ear.Numbers EAR_NUMBERS = new Ear.Numbers(0x60, 0x61, 0x62);

  @Test
  void wolfSslVerifiesOursAndWeVerifyItsOwn() throws IOException, MikeySakkeException {
    byte[] uid = ALICE.user().uid().octets();
    byte[] signed =
        HEX.parseHex(
            "83"
                + "71000b"
                + HELLO
                + "01"
                + "72002f"
                + "7320"
                + HEX.formatHex(uid)
                + "740b"
                + text("kms.example")
                + "750081");
    byte[] ours = sign(HEX.parseHex(HELLO), Numbers.USUAL);
    assertThat(ours).startsWith(signed).hasSize(signed.length + 129);

    try (WolfSsl wolf = WolfSsl.start()) {
      wolf.verifyUnder(KMS.domain.authenticationKey().encoded());
      wolf.verify(uid, signed, Arrays.copyOfRange(ours, signed.length, ours.length));

      byte[] kpak = wolf.eccsiKms().get(1);
      List<byte[]> key = wolf.issueSigningKey(uid);
      wolf.signAs(kpak, uid, key.get(0), key.get(1));
      AuthenticatedPayload theirs =
          AuthenticatedPayload.parse(
              HEX.parseHex(HEX.formatHex(signed) + HEX.formatHex(wolf.sign(signed))));
      assertThat(theirs.verifies(EccsiPublicKey.decode(kpak), UidForm.RAW)).isTrue();
      assertThat(theirs.original()).isEqualTo(HEX.parseHex(HELLO));
    }
  }

  @Test
  void anyNumbersAreReadWithOrWithoutTheTypeOctet() throws MikeySakkeException {
    byte[] signed = sign(HEX.parseHex(HELLO), new Numbers(false, 0x10, 9, 0x11, 0x12, 0x13, 0x14));

    assertThat(signed).startsWith(HEX.parseHex("10000b" + HELLO + "0911"));
    assertThat(AuthenticatedPayload.isOne(signed)).isTrue();
    assertThat(AuthenticatedPayload.isOne(HEX.parseHex(HELLO))).isFalse();
    AuthenticatedPayload read = verified(signed);
    assertThat(read.signer()).isEqualTo(ALICE.user().uid());
    assertThat(read.signerKms()).isEqualTo("kms.example");
    assertThat(read.algorithm()).isEqualTo(9);
    assertThrows(IllegalArgumentException.class, () -> new Numbers(false, 1, 1, 2, 3, 4, 5));
  }

  @Test
  void everyOctetIsSignedAndEveryTruncationNoticed() throws MikeySakkeException {
    byte[] signed = sign(HEX.parseHex(HELLO), Numbers.USUAL);
    for (int i = 0; i < signed.length; i++) {
      byte[] head = Arrays.copyOf(signed, i);
      assertRefused(Defect.TRUNCATED, "", () -> AuthenticatedPayload.parse(head));
      byte[] damaged = signed.clone();
      damaged[i] ^= 1;
      assertThrows(MikeySakkeException.class, () -> verified(damaged));
    }
  }

  @Test
  void anEarHasTheShapeOfAnnexJ() throws MikeySakkeException {
    String wire =
        "2a006955b900"
            + "11111111111141118111111111111111"
            + ("010017" + text("sip:alice@a.example.org"))
            + ("020015" + text("sip:bob@b.example.org"))
            + "60000102";
    Ear ear = ear(Optional.of(Ear.Request.INTERWORKING));

    assertThat(ear.encode(EAR_NUMBERS)).isEqualTo(HEX.parseHex(wire));
    assertThat(Ear.parse(HEX.parseHex(wire))).isEqualTo(ear);
    assertRefused(Defect.MALFORMED, "after", () -> Ear.parse(HEX.parseHex(wire + "00")));
    assertRefused(
        Defect.TRUNCATED, "the target", () -> Ear.parse(Arrays.copyOf(HEX.parseHex(wire), 60)));
  }

  @Test
  void eachOptionalElementOfAnEarIsToldByItsLength() throws MikeySakkeException {
    assertThat(Ear.parse(ear(Optional.empty()).encode(EAR_NUMBERS)).request()).isEmpty();
    for (OptionalInt id : List.of(OptionalInt.empty(), OptionalInt.of(0xfffe))) {
      for (Optional<Instant> expiry :
          List.of(Optional.<Instant>empty(), Optional.of(TestKms.NOW))) {
        Ear ear = ear(Optional.of(new Ear.Request(3, id, expiry)));
        assertThat(Ear.parse(ear.encode(EAR_NUMBERS))).isEqualTo(ear);
      }
    }
  }

  @Test
  void theEarIsFoundAfterAnyMonpMessage() throws MikeySakkeException {
    byte[] signedEar = sign(ear(Optional.empty()).encode(EAR_NUMBERS), Numbers.USUAL);
    Random random = new Random(33180);
    for (int i = 0; i < 200; i++) {
      byte[] message = new byte[1 + random.nextInt(400)];
      random.nextBytes(message);
      AuthenticatedMonp found =
          AuthenticatedMonp.find(AuthenticatedMonp.join(message, 0x7f, signedEar)).orElseThrow();

      assertThat(found.message()).isEqualTo(message);
      assertThat(found.iei()).isEqualTo(0x7f);
      assertThat(found.signedEar()).isEqualTo(signedEar);
      assertThat(AuthenticatedMonp.find(message)).isEmpty();
    }
  }

  private static Ear ear(Optional<Ear.Request> request) {
    return new Ear(
        0x2a,
        Instant.parse("2026-01-01T00:00:00Z"),
        UUID.fromString("11111111-1111-4111-8111-111111111111"),
        new Ear.Entity(1, "sip:alice@a.example.org"),
        new Ear.Entity(2, "sip:bob@b.example.org"),
        request);
  }

  private static byte[] sign(byte[] original, Numbers numbers) throws MikeySakkeException {
    return AuthenticatedPayload.sign(
        original, ALICE.user(), numbers, octets -> ALICE.signingKey().sign(octets, TestKms.RANDOM));
  }

  private static AuthenticatedPayload verified(byte[] octets) throws MikeySakkeException {
    AuthenticatedPayload payload = AuthenticatedPayload.parse(octets);
    if (!payload.verifies(KMS.domain.authenticationKey(), UidForm.RAW)) {
      throw new MikeySakkeException(Defect.BAD_SIGNATURE, "forged");
    }
    return payload;
  }

  private static String text(String text) {
    return HEX.formatHex(text.getBytes(UTF_8));
  }
}
