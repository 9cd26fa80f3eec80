package org.segy.mikeysakke.mikey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.mikeysakke.mikey.Refusals.assertRefused;

import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.mikey.MikeyError.Reason;

class MikeyErrorTest {
  private static final KeyId CSB_ID = new KeyId(0x06a12aea);
  private static final String HEAD = "01060501 06a12aea 0001" + "0c00 ec898da8 00000000";

  @Test
  void aWholeMessage() throws MikeySakkeException {
    byte[] octets =
        MikeyError.write(CSB_ID, Instant.parse("2025-10-02T23:47:52Z"), Reason.INVALID_TIMESTAMP);

    assertThat(octets).isEqualTo(octets(HEAD + "00010000"));
    assertThat(MikeyError.parse(octets))
        .isEqualTo(new MikeyError(Optional.of(CSB_ID), List.of(Reason.INVALID_TIMESTAMP)));
    for (int length = 0; length < octets.length; length++) {
      byte[] head = Arrays.copyOf(octets, length);
      assertRefused(Defect.TRUNCATED, "ends after", () -> MikeyError.parse(head));
    }
  }

  @Test
  void barePayloadsUnknownNumbersAndASignature() throws MikeySakkeException {
    assertThat(MikeyError.parse(octets("0c070000 00f00000")))
        .isEqualTo(
            new MikeyError(
                Optional.empty(), List.of(Reason.UNSUPPORTED_IDENTITY, Reason.UNSPECIFIED)));
    assertThat(MikeyError.parse(octets(HEAD + "04000000 2081" + "00".repeat(129))).reasons())
        .containsExactly(Reason.AUTHENTICATION_FAILURE);
  }

  @Test
  void refusals() {
    assertRefused(Defect.UNSUPPORTED, "data type", () -> MikeyError.parse(octets("011a0501")));
    assertRefused(
        Defect.MALFORMED, "no ERR", () -> MikeyError.parse(octets("01060001 06a12aea 0001")));
    assertRefused(Defect.MALFORMED, "after", () -> MikeyError.parse(octets("00000000 00")));
  }

  private static byte[] octets(String hex) {
    return HexFormat.of().parseHex(hex.replace(" ", ""));
  }
}
