package org.segy.mikeysakke.mikey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.segy.mikeysakke.mikey.Refusals.assertRefused;

import java.security.SecureRandom;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.modes.AEADCipher;
import org.bouncycastle.crypto.modes.GCMBlockCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyDerivation;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.mikey.ProtectedPayload.Form;
import org.segy.mikeysakke.mikey.ProtectedPayload.Header;

class ProtectedPayloadTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final Secret DPPK = Secret.random(16, TestKms.RANDOM);
  private static final KeyId ID = new KeyId(0x1234abcd);
  private static final byte[] TEXT = {'h', 'i'};

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 255, 30_839, 65_519})
  void anySizeThatFitsComesBack(int size) throws MikeySakkeException {
    ProtectedPayload payload = ProtectedPayload.parse(seal(new byte[size]));

    assertThat(payload.header().messageType()).isEqualTo(0xc3);
    assertThat(payload.dppkId()).isEqualTo(ID);
    assertThat(payload.open(DPPK)).isEqualTo(new byte[size]);
  }

  @Test
  void eachPayloadHasItsOwnIv() throws MikeySakkeException {
    assertThat(Arrays.copyOfRange(seal(TEXT), 12, 28))
        .isNotEqualTo(Arrays.copyOfRange(seal(TEXT), 12, 28));
  }

  @ParameterizedTest
  @ValueSource(strings = {"01", ""})
  void theSignallingAlgorithmOctetMayOrMayNotBeAuthenticated(String inAad)
      throws MikeySakkeException, InvalidCipherTextException {
    String start = "43 0000000001 00000000 00 01".replace(" ", "");
    String iv = "07".repeat(16);
    AEADCipher gcm = GCMBlockCipher.newInstance(AESEngine.newInstance());
    KeyParameter dpck = KeyDerivation.dpck(DPPK, ID).expose(KeyParameter::new);
    gcm.init(
        true,
        new AEADParameters(dpck, 128, HEX.parseHex(iv), HEX.parseHex(start + inAad + iv + ID)));
    byte[] sealed = new byte[18];
    gcm.doFinal(sealed, gcm.processBytes(TEXT, 0, TEXT.length, sealed, 0));

    byte[] octets = HEX.parseHex(start + "01" + iv + ID + "780012" + HEX.formatHex(sealed));

    assertThat(ProtectedPayload.parse(octets).open(DPPK)).isEqualTo(TEXT);
  }

  @Test
  void everyOctetButTheIeiIsProtectedAndEveryTruncationNoticed() throws MikeySakkeException {
    byte[] sealed = seal(TEXT);
    for (int i = 0; i < sealed.length; i++) {
      byte[] head = Arrays.copyOf(sealed, i);
      assertRefused(Defect.TRUNCATED, "", () -> ProtectedPayload.parse(head));
      byte[] damaged = sealed.clone();
      damaged[i] ^= 1;
      if (i == 32) {
        assertThat(ProtectedPayload.parse(damaged).open(DPPK)).isEqualTo(TEXT);
      } else {
        assertThrows(MikeySakkeException.class, () -> ProtectedPayload.parse(damaged).open(DPPK));
      }
    }
  }

  /** A text under a PCK, and its signalling under an SPK. Both were computed outside this code. */
  @ParameterizedTest
  @CsvSource({
    "43, 10000001, a0, 03017800060148656c6c6f, 001bfa8d4e9c3d078f361b9d2eed4ee79c181166d72f935139395889f6",
    "41, 30000001, b0, 01006955b900111111111111411181111111111111112222222222224222822222222222222281, 0037d63e727341c9125b6fdcd6781bbbe225e36993c90339273dfa520be32ed43eba6b3756bed620b084fdec21e8fc7bd1474a83afd5c4402e"
  })
  void expectedValues(String type, String id, String firstOfIv, String plaintext, String sealed)
      throws MikeySakkeException {
    byte[] iv = counting(HexFormat.fromHexDigits(firstOfIv), 16);
    Secret dppk = Secret.copyOf(counting(0, 16));
    Header header =
        new Header(HexFormat.fromHexDigits(type), Instant.parse("2026-01-01T00:00:00Z"));
    String wire =
        type + "006955b900" + "0000000000" + "01" + HEX.formatHex(iv) + id + "78" + sealed;

    assertThat(
            ProtectedPayload.seal(
                header,
                Form.USUAL,
                dppk,
                new KeyId(HexFormat.fromHexDigits(id)),
                HEX.parseHex(plaintext),
                giving(iv)))
        .isEqualTo(HEX.parseHex(wire));
    assertThat(ProtectedPayload.parse(HEX.parseHex(wire)).open(dppk))
        .isEqualTo(HEX.parseHex(plaintext));
  }

  @ParameterizedTest
  @CsvSource({
    "07d1a1677ac36d8e81620484689b3c2d, 43000000000100000000000128704fa41c8fe20f881c1bab0d32d8ca06a12aea0000244eddc3bf8c2a4a5d3fc9848440123e7d054dab4308d505759206cc789d05a4ce0e49364d, 0000000001000000000000000000000000000100",
    "b1c9d5b7483511820ccfd06b58ef139b, 400068daa55500000000000188287fc6cad808cf05ba7125997128020c3408880000434c5acd558ad4bc8b9a35a3d14b8b85cf7cc4c9982a6de52101bab5b829b7c6b0a6cc22b549b5a491083cdd2487b1134c1f30aa1a5550ceb9aa7ac8ca59f18bed5384a9, 00000000000068d7eafa00ffffffff00000020017b001c7369703a67342e63686174407665726f6e6963612d636c7573746572"
  })
  void twoVendorsPayloadsOpen(String dppk, String wire, String plaintext)
      throws MikeySakkeException {
    assertThat(ProtectedPayload.parse(HEX.parseHex(wire)).open(Secret.copyOf(HEX.parseHex(dppk))))
        .isEqualTo(HEX.parseHex(plaintext));
  }

  /** The product uses Bouncy Castle's HMAC and the JDK's GCM; this uses the other of each. */
  @Test
  void aKeyOf256BitsSelectsAes256() throws Exception {
    byte[] key = counting(0, 32);
    byte[] sealed =
        ProtectedPayload.seal(
            new Header(0x43, TestKms.NOW),
            Form.USUAL,
            Secret.copyOf(key),
            ID,
            TEXT,
            TestKms.RANDOM);

    Mac hmac = Mac.getInstance("HmacSHA256");
    hmac.init(new SecretKeySpec(key, "HmacSHA256"));
    KeyParameter dpck = new KeyParameter(hmac.doFinal(HEX.parseHex("53" + ID + "0004")));
    AEADCipher gcm = GCMBlockCipher.newInstance(AESEngine.newInstance());
    gcm.init(
        false,
        new AEADParameters(
            dpck, 128, Arrays.copyOfRange(sealed, 12, 28), Arrays.copyOf(sealed, 32)));
    byte[] opened = new byte[TEXT.length];
    gcm.doFinal(opened, gcm.processBytes(sealed, 35, sealed.length - 35, opened, 0));

    assertThat(sealed[11]).isEqualTo((byte) 2);
    assertThat(opened).isEqualTo(TEXT);
    assertThat(ProtectedPayload.parse(sealed).open(Secret.copyOf(key))).isEqualTo(TEXT);
    assertRefused(
        Defect.UNSUPPORTED,
        "256 bits",
        () -> ProtectedPayload.parse(seal(TEXT)).open(Secret.copyOf(key)));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPartWithAnAttachedMessageComesBack(boolean signallingAlgorithm) throws MikeySakkeException {
    Header header = new Header(0x43, TestKms.NOW, 0xfedcba98, 255);
    Form form = new Form(0, signallingAlgorithm);
    byte[] sealed = ProtectedPayload.seal(header, form, DPPK, ID, TEXT, TestKms.RANDOM);

    ProtectedPayload read =
        ProtectedPayload.parse(ProtectedPayload.attach(sealed, 0x7f, counting(1, 600)));

    assertThat(read.header()).isEqualTo(header);
    assertThat(read.form()).isEqualTo(form);
    assertThat(read.keyMessage().orElseThrow()).isEqualTo(counting(1, 600));
    assertThat(read.open(DPPK)).isEqualTo(TEXT);
  }

  @Test
  void whereTheLengthsFitBothWaysTheTagDecides() throws MikeySakkeException {
    byte[] text = new byte[0x7877 - 16];
    List<ProtectedPayload> readings =
        ProtectedPayload.readings(
            ProtectedPayload.seal(
                new Header(0x43, TestKms.NOW),
                new Form(0x78, true),
                DPPK,
                ID,
                text,
                TestKms.RANDOM));

    assertRefused(Defect.BAD_TAG, "tag", () -> readings.get(0).open(DPPK));
    assertThat(readings.get(1).open(DPPK)).isEqualTo(text);
  }

  private static byte[] counting(int first, int length) {
    byte[] octets = new byte[length];
    for (int i = 0; i < length; i++) {
      octets[i] = (byte) (first + i);
    }
    return octets;
  }

  @SuppressWarnings("serial")
  private static SecureRandom giving(byte[] iv) {
    return new SecureRandom() {
      @Override
      public void nextBytes(byte[] octets) {
        System.arraycopy(iv, 0, octets, 0, octets.length);
      }
    };
  }

  @Test
  void refusals() throws MikeySakkeException {
    byte[] aes256 = seal(TEXT);
    aes256[11] = 2;
    byte[] unknown = seal(TEXT);
    unknown[11] = 3;
    byte[] noTag = Arrays.copyOf(seal(TEXT), 50);
    noTag[34] = 15;

    assertRefused(
        Defect.UNSUPPORTED,
        "DP_AES_256_GCM, but its key has 128 bits",
        () -> ProtectedPayload.parse(aes256).open(DPPK));
    assertRefused(Defect.UNSUPPORTED, "algorithm 3", () -> ProtectedPayload.parse(unknown));
    assertRefused(Defect.TRUNCATED, "its tag", () -> ProtectedPayload.parse(noTag));
    assertRefused(
        Defect.MALFORMED, "after", () -> ProtectedPayload.parse(Arrays.copyOf(seal(TEXT), 60)));
    assertRefused(Defect.OVERSIZED, "65535", () -> seal(new byte[65_520]));
  }

  private static byte[] seal(byte[] plaintext) throws MikeySakkeException {
    return ProtectedPayload.seal(
        new Header(0xc3, TestKms.NOW), Form.USUAL, DPPK, ID, plaintext, TestKms.RANDOM);
  }
}
