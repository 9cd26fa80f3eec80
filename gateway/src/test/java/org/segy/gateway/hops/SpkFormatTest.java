package org.segy.gateway.hops;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.TransportedKey;

class SpkFormatTest {
  private static final String FILE =
      "key: 000102030405060708090a0b0c0d0e0f\nid: 30000001\nrand: 101112131415161718191a1b1c1d1e1f\n";

  /** What is sealed in stores that exist. It must never change. */
  private static final String VERSION_1 =
      "0130000001000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f";

  private static Secret record(String hex) {
    return Secret.takeFrom(HexFormat.of().parseHex(hex));
  }

  @Test
  void theSealedFormIsFrozen() throws Exception {
    TransportedKey spk = SpkFormat.read(FILE.getBytes(UTF_8));

    assertThat(SpkFormat.encode(spk).sameAs(record(VERSION_1))).isTrue();
    assertThat(SpkFormat.decode(record(VERSION_1)).sameAs(spk)).isTrue();
    assertThatExceptionOfType(RefusedException.class)
        .isThrownBy(() -> SpkFormat.decode(record("02" + VERSION_1.substring(2))))
        .withMessageContaining("unknown version");
  }

  @Test
  void readsAFileAsPeopleWriteIt() throws Exception {
    String typed =
        "\ufeff# for the police\r\n\r\nRAND = \"10111213 14151617 18191A1B 1C1D1E1F\"\r\n"
            + "  Id: 0x30000001 # ours\r\nkey:00:01:02:03:04:05:06:07:08:09:0A:0B:0C:0D:0E:0F";

    assertThat(SpkFormat.encode(SpkFormat.read(typed.getBytes(UTF_16LE))).sameAs(record(VERSION_1)))
        .isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "0e0f, 0e, 'key needs 32 hex digits, and has 30'",
    "0e0f, 0e0g, line 1 is not",
    "id: 30000001, '', 'id needs 8 hex digits, and has 0'",
    "rand, key, line 3 gives the key a second time"
  })
  void namesAFaultWithoutQuotingTheKey(String good, String bad, String cause) {
    assertThatExceptionOfType(RefusedException.class)
        .isThrownBy(() -> SpkFormat.read(FILE.replace(good, bad).getBytes(UTF_8)))
        .withMessageContaining(cause)
        .withMessageNotContaining("0102");
  }
}
