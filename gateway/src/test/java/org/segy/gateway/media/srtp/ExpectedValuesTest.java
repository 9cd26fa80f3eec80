package org.segy.gateway.media.srtp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.gateway.media.srtp.Samples.hex;
import static org.segy.gateway.media.srtp.Samples.key;
import static org.segy.gateway.media.srtp.Samples.seal;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.gateway.media.floor.FieldType;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.floor.Indicator;
import org.segy.gateway.media.floor.MessageType;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;

/** Keys and packets that other implementations publish or reproduce. */
class ExpectedValuesTest {
  private static final String K = "000102030405060708090a0b0c0d0e0f";
  private static final String RAND = "101112131415161718191a1b1c1d1e1f";
  private static final String RTP = "806000010000014012345678 0102030405060708";
  private static final String ALICE = "sip:alice@example.org";

  @ParameterizedTest
  @CsvSource({
    "0, 10000001, 1304a8afefd01e46077cb28fc5a4990b 31890b87e3fc8b3529782403",
    "1, 10000001, b28a66353a8d9ecbf106d753438f5454 1c95f2d87731d7efa53108d9",
    "2, 10000001, 6b488f6975ebe3bef880c161b58871f3 85f6d3b4cd08ed7d02ff1cc6",
    "3, 10000001, 2238a6bb9f615aca5eaf957626a9332a 2c300b21753a2cec34c5bff0",
    "4, 01234567, 18a5a1722f04f99ff70fe6dd335e4d25 3aedc785703ef6cc1a852fb1",
    "5, 01234567, 203fa563df0d041fbe68280782286933 a7a0e72a464284bec66e6e74",
    "6, 20000001, cc8b19f831d29ca809e4571918e91efa 043ac01787e3e6661a0a63b4",
    "8, 20000001, 51347d6b7ad6c6417991967bc7a571f0 615770888a6f4e7af08a037a"
  })
  void masterKeysOfEachCryptoSession(int csId, String id, String keyAndSalt) {
    assertThat(MasterKey.derive(key(K, id, RAND), csId).sameAs(gcm(keyAndSalt, id))).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "sip:p25user01@etherstack.com, 01c8de7b, 64837d2b4d69a266e4489d3807353ad9,"
        + " 8b2f081ce8e8bdab1f8d9eb8",
    "sip:p25user02@etherstack.co.jp, 0abe69d0, de81b70c4ae0ff3f79364df586c2e0ce,"
        + " 750ea7422b4d5a8ff475c6d5"
  })
  void talkersKeysOfAnotherVendor(String talker, String gukId, String key, String salt) {
    TransportedKey gmk =
        key("fcfe65cd967c58d260b603ccb9a887a9", "09bf9d37", "6819e679461120e10ac458cce67b8024");

    assertThat(gmk.csbIdFor(talker)).hasToString(gukId);
    assertThat(MasterKey.deriveForTalker(gmk, 4, gmk.csbIdFor(talker)).sameAs(gcm(key + salt, "")))
        .isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "28ba74447f037dcc09ad7f2576dc2def, 6, 1c5f7886, 30333032343661303730646133333265,"
        + " 185d08cb5a226d19d71679adf5e415be d1d648b2a0040633a3dd72e5",
    "a27b7d578eeb9b1ee7705e385996d300, 4, 0633f457, 4339f62f55aac86348846a482c893802,"
        + " 59aaa49ebb54813602b7cc165961b4e8 745eb4df7d155c473114a799"
  })
  void masterKeysOfOtherVendors(String k, int csId, String id, String rand, String keyAndSalt) {
    assertThat(MasterKey.derive(key(k, id, rand), csId).sameAs(gcm(keyAndSalt, id))).isTrue();
  }

  @Test
  void gcmWithoutMki() {
    MasterKey master = gcm(K + "a0a1a2a3a4a5a6a7a8a9aaab", "");

    assertSrtp(
        master,
        "800f1234decafbadcafebabe abababababababababababababababab",
        "800f1234decafbadcafebabe c5002ede04cfdd2eb91159e0880aa06e"
            + " d2976826f796b201df3131a127e8a392");
    assertSrtcp(
        master,
        hex("81c8000bcafebabe abababababababababababababababab"),
        "81c8000bcafebabe c98b8b5df0392a55852b6c21ac8e7025"
            + " c52c6fbea2b3b446ea31123ba88ce61e 80000001");
  }

  @Test
  void privateCallSpeech() {
    MasterKey master = MasterKey.derive(key(K, "10000001", RAND), 0);

    assertThat(master.sessionKey(0, 16)).isEqualTo(hex("f634231d7bd6252035eae4f16cf09482"));
    assertThat(master.sessionKey(2, 12)).isEqualTo(hex("c31763ef457fbc47e45051be"));
    assertSrtp(
        master,
        RTP,
        "806000010000014012345678 3d0871d501c3a0fe 7d6edee959f437712492de7c4647ee45 10000001");
  }

  @Test
  void groupSpeechAfterOneRollOver() {
    TransportedKey gmk = key(K, "00112233", RAND);
    KeyId gukId = gmk.csbIdFor(ALICE);
    MasterKey master = MasterKey.deriveForTalker(gmk, 4, gukId);
    Packet sealed = seal(Sealer.srtp(master), Packet.of(hex(RTP)), 0x1_0001);
    GroupTrailer.LONG_MKI_AND_ROC.append(sealed, gmk.id().value(), gukId.value(), 0x1_0001);
    Packet opened = new Packet();

    assertThat(master.sameAs(gcm("90d96ba0768909b85480404c4e05760c 071a3797ce5fd7d5b01aceae", "")))
        .isTrue();
    assertThat(sealed.toByteArray())
        .isEqualTo(
            hex(
                "806000010000014012345678 054173ba49023ae7 101a2f2e6d0f888ac7a2301069cb4b14"
                    + " 00112233 027cef1b 00000001"));
    assertThat(GroupTrailer.LONG_MKI_AND_ROC.open(new SrtpReceiver(master), sealed, opened))
        .isEqualTo(Status.OK);
    assertThat(opened.toByteArray()).isEqualTo(hex(RTP));
  }

  @Test
  void floorTaken() {
    byte[] taken =
        FloorMessage.of(MessageType.TAKEN)
            .from(0x0a0b0c0d)
            .with(FieldType.GRANTED_PARTY, ALICE)
            .with(FieldType.SEQUENCE_NUMBER, 1)
            .with(FieldType.INDICATOR, Indicator.NORMAL)
            .withSpeechSsrc(0x12345678)
            .encode();

    assertThat(taken)
        .isEqualTo(
            hex(
                "82cc000c 0a0b0c0d 4d435054 0415 7369703a616c696365406578616d706c652e6f7267 00"
                    + " 08020001 0d028000 0e06123456780000"));
    assertSrtcp(
        MasterKey.derive(key(K, "20000001", RAND), 6),
        taken,
        "82cc000c 0a0b0c0d 4eaafad5f8ff6294a801bb5b9d00376377cff72e0bf7b3a657c8f73b0d3dbeec"
            + "c632fe3ddd24658bf10a562a 94ed481c4ec41dc39d9ee8456ff2ceb0 80000001 20000001");
  }

  private static void assertSrtp(MasterKey master, String plain, String sealed) {
    Packet packet = Packet.of(hex(plain));
    Packet opened = new Packet();
    assertThat(seal(Sealer.srtp(master), packet, Rtp.sequence(packet)).toByteArray())
        .isEqualTo(hex(sealed));
    assertThat(new SrtpReceiver(master).open(Packet.of(hex(sealed)), opened)).isEqualTo(Status.OK);
    assertThat(opened.toByteArray()).isEqualTo(hex(plain));
  }

  private static void assertSrtcp(MasterKey master, byte[] plain, String sealed) {
    Packet opened = new Packet();
    assertThat(seal(Sealer.srtcp(master), Packet.of(plain), 1).toByteArray())
        .isEqualTo(hex(sealed));
    assertThat(new SrtcpReceiver(master).open(Packet.of(hex(sealed)), opened)).isEqualTo(Status.OK);
    assertThat(opened.toByteArray()).isEqualTo(plain);
  }

  private static MasterKey gcm(String keyAndSalt, String mki) {
    return MasterKey.of(Suite.AEAD_AES_128_GCM, Secret.copyOf(hex(keyAndSalt)), hex(mki));
  }
}
