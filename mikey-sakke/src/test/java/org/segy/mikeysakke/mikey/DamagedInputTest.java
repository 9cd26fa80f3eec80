package org.segy.mikeysakke.mikey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.segy.mikeysakke.mikey.Refusals.assertRefused;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;

/** Whatever is done to a message, the only outcome besides success is a named refusal. */
class DamagedInputTest {
  private static final List<String> SHAPES =
      List.of("gmk-full-params", "gmk-legacy", "alea-gmk", "pck");
  private static final Quirks LENIENT =
      Quirks.builder()
          .acceptClearKeyParameters(true)
          .acceptShortSignedRange(true)
          .periodSkew(1)
          .build();

  @Test
  void everyTruncationIsCalledOne() throws MikeySakkeException {
    for (String name : SHAPES) {
      byte[] whole = Vector.named(name).message();
      for (int length = 0; length < whole.length; length++) {
        byte[] head = Arrays.copyOf(whole, length);
        assertRefused(Defect.TRUNCATED, "ends after " + length, () -> IMessage.parse(head));
      }
    }
  }

  /** The signature is skipped here, as if the signer itself had sent the damage. */
  @Test
  void mutationsAreReadOrRefused() throws MikeySakkeException {
    Random random = new Random(4);
    Set<Defect> seen = EnumSet.noneOf(Defect.class);
    for (String name : SHAPES) {
      Vector v = Vector.named(name);
      Secret key = Secret.copyOf(Vector.octets(v.json(), "key"));
      byte[] whole = v.message();
      for (int i = 0; i < 2500; i++) {
        try {
          IMessage message = IMessage.parse(mutate(whole, random));
          assertThat(message.asResponder(v.text("responder_uri"), v.kms(), LENIENT))
              .hasSizeLessThan(2);
          message.open(key, v.text("responder_uri"), LENIENT).close();
        } catch (MikeySakkeException e) {
          seen.add(e.defect());
        }
      }
    }
    assertThat(seen)
        .containsExactly(Defect.TRUNCATED, Defect.MALFORMED, Defect.UNSUPPORTED, Defect.BAD_TAG);
  }

  @Test
  void mutatedPlaintextOfKeyParametersIsReadOrRefused() throws MikeySakkeException {
    Vector v = Vector.named("gmk-full-params");
    byte[] plaintext = Vector.octets(v.json().at("/fields/extension/protected"), "plaintext");
    Random random = new Random(5);
    Set<Defect> seen = EnumSet.noneOf(Defect.class);
    IMessage message = IMessage.parse(v.message());
    for (int i = 0; i < 5000; i++) {
      try {
        // Whatever was accepted from one side must be fit to send to the other.
        KeyParameters read =
            KeyParameterCodec.readClear(mutate(plaintext, random), message.csbId());
        assertThat(KeyParameterCodec.readClear(KeyParameterCodec.write(read), message.csbId()))
            .isEqualTo(read);
      } catch (MikeySakkeException e) {
        seen.add(e.defect());
      }
    }
    assertThat(seen).containsExactly(Defect.TRUNCATED, Defect.MALFORMED);
  }

  @Test
  void noMutationVerifies() throws MikeySakkeException {
    Vector v = Vector.named("pck");
    Random random = new Random(6);
    for (int i = 0; i < 60; i++) {
      byte[] damaged = v.message();
      damaged[random.nextInt(damaged.length)] ^= (byte) (1 << random.nextInt(8));
      assertThrows(
          MikeySakkeException.class,
          () -> IMessage.parse(damaged).verify(v.text("initiator_uri"), v.kms(), LENIENT));
    }
  }

  private static byte[] mutate(byte[] original, Random random) {
    byte[] octets = original.clone();
    for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
      int at = random.nextInt(octets.length);
      switch (random.nextInt(4)) {
        case 0 -> octets[at] = (byte) random.nextInt();
        case 1 -> octets[at] = (byte) (random.nextInt(28) - 1);
        case 2 -> octets[at] ^= (byte) (1 << random.nextInt(8));
        default -> System.arraycopy(octets, at + 1, octets, at, octets.length - at - 1);
      }
    }
    return octets;
  }
}
