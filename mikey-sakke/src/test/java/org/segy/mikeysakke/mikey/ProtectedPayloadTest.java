package org.segy.mikeysakke.mikey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.segy.mikeysakke.mikey.Refusals.assertRefused;

import java.util.Arrays;
import java.util.HexFormat;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.modes.AEADCipher;
import org.bouncycastle.crypto.modes.GCMBlockCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyDerivation;
import org.segy.mikeysakke.keys.KeyId;

class ProtectedPayloadTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final Secret DPPK = Secret.random(16, TestKms.RANDOM);
  private static final KeyId ID = new KeyId(0x1234abcd);
  private static final byte[] TEXT = {'h', 'i'};

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 255, 30_839, 65_519})
  void anySizeThatFitsComesBack(int size) throws MikeySakkeException {
    ProtectedPayload payload = ProtectedPayload.parse(seal(new byte[size]));

    assertThat(payload.messageType()).isEqualTo(0xc3);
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

  @Test
  void refusals() throws MikeySakkeException {
    byte[] aes256 = seal(TEXT);
    aes256[11] = 2;
    byte[] noTag = Arrays.copyOf(seal(TEXT), 50);
    noTag[34] = 15;

    assertRefused(Defect.UNSUPPORTED, "algorithm 2", () -> ProtectedPayload.parse(aes256));
    assertRefused(Defect.TRUNCATED, "its tag", () -> ProtectedPayload.parse(noTag));
    assertRefused(
        Defect.MALFORMED, "after", () -> ProtectedPayload.parse(Arrays.copyOf(seal(TEXT), 60)));
    assertRefused(Defect.OVERSIZED, "65535", () -> seal(new byte[65_520]));
  }

  private static byte[] seal(byte[] plaintext) throws MikeySakkeException {
    return ProtectedPayload.seal(0xc3, 0x78, TestKms.NOW, DPPK, ID, plaintext, TestKms.RANDOM);
  }
}
