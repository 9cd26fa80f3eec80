package org.segy.mikeysakke.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import com.fasterxml.jackson.databind.JsonNode;
import java.security.SecureRandom;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.segy.mikeysakke.Secret;
import org.segy.testing.Outside;

class KeyDerivationTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final SecureRandom RANDOM = new SecureRandom();

  @Test
  void publishedGukIds() {
    assertThat(published().get("guk_ids"))
        .hasSize(4)
        .allSatisfy(
            v -> {
              Secret gmk = secret(v, "gmk");
              String uri = v.get("uri").asText();
              assertThat(KeyDerivation.userSalt(gmk, uri)).isEqualTo(id(v, "user_salt").value());
              assertThat(KeyDerivation.gukId(gmk, id(v, "gmk_id"), uri)).isEqualTo(id(v, "guk_id"));
              assertThat(KeyDerivation.gmkId(gmk, id(v, "guk_id"), uri)).isEqualTo(id(v, "gmk_id"));
            });
  }

  @Test
  void publishedSrtpKeys() {
    assertThat(published().get("srtp"))
        .hasSize(5)
        .allSatisfy(
            v -> {
              KeyId csbId = id(v, "csb_id");
              int csId = v.get("cs_id").asInt();
              TransportedKey key =
                  new TransportedKey(secret(v, "key"), csbId, HEX.parseHex(v.get("rand").asText()));
              assertThat(hex(KeyDerivation.srtpMasterKey(key, csId, csbId)))
                  .isEqualTo(v.get("master_key").asText());
              assertThat(hex(KeyDerivation.srtpMasterSalt(key, csId, csbId)))
                  .isEqualTo(v.get("master_salt").asText());
            });
  }

  @Test
  void publishedDpck() {
    JsonNode v = published().at("/mcdata/dpck/0");

    assertThat(hex(KeyDerivation.dpck(secret(v, "dppk"), id(v, "dppk_id"))))
        .isEqualTo(v.get("dpck").asText());
  }

  /** No vector is published. These were computed from TS 33.180 F.1.4 by another program. */
  @Test
  void xmlKeysOfA256BitKeyAreTheWholeHmac() {
    Secret xpk =
        Secret.copyOf(
            HEX.parseHex("000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"));
    String user = "sip:user@example.org";

    assertThat(hex(KeyDerivation.xmlConfidentialityKey(xpk, new KeyId(1), user)))
        .isEqualTo("0daf95cec8fe8c02c619d9b8e6e0339a48d045d0390ba47b677bbb8691620629");
    assertThat(hex(KeyDerivation.xmlIntegrityKey(xpk, new KeyId(1), user)))
        .isEqualTo("61b1456f4cae66e3b9af8752fc20aa4f964e813c5ece47f88d524f768d6fbec5");
  }

  @Test
  void onlyAGmkHasACsbIdPerUserAndTheTagSurvives() {
    for (KeyType type : KeyType.values()) {
      TransportedKey key = TransportedKey.random(type, RANDOM);
      KeyId csbId = key.csbIdFor("sip:alice@example.org");

      assertThat(csbId.type()).isEqualTo(type);
      assertThat(csbId.equals(key.id())).isEqualTo(type != KeyType.GMK);
    }
    assertThat(new KeyId(0xf0000001).type()).isEqualTo(KeyType.UNDEFINED);
    assertThat(new KeyId(0x0000abcd)).hasToString("0000abcd");
  }

  @Test
  void aCopyOfAKeyOutlivesIt() {
    TransportedKey key = TransportedKey.random(KeyType.PCK, RANDOM);
    TransportedKey copy = key.copy();
    assertThat(copy.sameAs(key)).isTrue();
    assertThat(copy.sameAs(new TransportedKey(key.key(), key.id(), new byte[16]))).isFalse();

    key.close();

    assertThatIllegalStateException().isThrownBy(key::copy);
    assertThat(KeyDerivation.srtpMasterKey(copy, 0, copy.id()).length()).isEqualTo(16);
    assertThat(copy).hasToString("PCK " + copy.id());
  }

  @Test
  void refusesValuesOfTheWrongSize() {
    TransportedKey key = TransportedKey.random(KeyType.GMK, RANDOM);
    Secret tooShort = Secret.random(15, RANDOM);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> new TransportedKey(tooShort, key.id(), key.rand()));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new TransportedKey(key.key(), key.id(), new byte[0]));
    assertThatIllegalArgumentException().isThrownBy(() -> KeyDerivation.dpck(tooShort, key.id()));
    assertThatIllegalArgumentException().isThrownBy(() -> key.csbIdFor("x".repeat(0x10000)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> KeyDerivation.srtpMasterKey(key, 256, key.id()));
  }

  private static JsonNode published() {
    return Outside.json("vectors/streamwide-published.json");
  }

  private static Secret secret(JsonNode vector, String field) {
    return Secret.copyOf(HEX.parseHex(vector.get(field).asText()));
  }

  private static KeyId id(JsonNode vector, String field) {
    return new KeyId(HexFormat.fromHexDigits(vector.get(field).asText()));
  }

  private static String hex(Secret secret) {
    return secret.expose(HEX::formatHex);
  }
}
