package org.segy.gateway.selftest;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.segy.gateway.media.srtp.MasterKey;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Sealer;
import org.segy.gateway.media.srtp.SrtpReceiver;
import org.segy.gateway.media.srtp.Status;
import org.segy.gateway.media.srtp.Suite;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.selftest.KnownAnswers;
import org.segy.mikeysakke.Secret;

/** Known-answer tests, without which no service starts. */
public final class SelfTests {
  public static final String ALGORITHMS = "SAKKE, ECCSI, KDF and SRTP";

  private static final HexFormat HEX = HexFormat.of();
  private static final String HEADER = "800f1234decafbadcafebabe";
  private static final int INDEX = 0x1234;
  private static final byte[] PLAIN = HEX.parseHex(HEADER + "ab".repeat(16));

  private SelfTests() {}

  /** Refuses with the names of the algorithms that are wrong. */
  public static void run() throws RefusedException {
    List<String> failures = new ArrayList<>(KnownAnswers.failures());
    // The answers are libsrtp's.
    if (!srtp(
        Suite.AEAD_AES_128_GCM,
        "000102030405060708090a0b0c0d0e0fa0a1a2a3a4a5a6a7a8a9aaab",
        "c5002ede04cfdd2eb91159e0880aa06ed2976826f796b201df3131a127e8a392")) {
      failures.add("SRTP with AES-GCM");
    }
    if (!srtp(
        Suite.AES_CM_128_HMAC_SHA1_80,
        "e1f97a0d3e018be0d64fa32c06de41390ec675ad498afeebb6960b3aabe6",
        "4e55dc4ce79978d88ca4d215949d2402b78d6acc99ea179b8dbb")) {
      failures.add("SRTP with AES-CM");
    }
    if (!failures.isEmpty()) {
      throw failed(String.join(", ", failures));
    }
  }

  static RefusedException failed(String what) {
    return new RefusedException(
        Refusal.INTERNAL_ERROR,
        "the self-test of " + what + " failed; this Java runtime or this machine computes wrongly");
  }

  static boolean srtp(Suite suite, String keyAndSalt, String sealedPayload) {
    byte[] expected = HEX.parseHex(HEADER + sealedPayload);
    byte[] forged = expected.clone();
    forged[forged.length - 1] ^= 1;
    Packet sealed = new Packet();
    Packet opened = new Packet();
    try (MasterKey key =
            MasterKey.of(suite, Secret.takeFrom(HEX.parseHex(keyAndSalt)), new byte[0]);
        Sealer sealer = Sealer.srtp(key);
        SrtpReceiver receiver = new SrtpReceiver(key)) {
      sealer.seal(Packet.of(PLAIN), INDEX, sealed);
      return Arrays.equals(sealed.toByteArray(), expected)
          && receiver.open(Packet.of(forged), opened) != Status.OK
          && receiver.open(Packet.of(expected), opened) == Status.OK
          && Arrays.equals(opened.toByteArray(), PLAIN);
    }
  }
}
