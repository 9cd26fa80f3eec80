package org.segy.gateway.media.srtp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.gateway.media.srtp.Samples.hex;
import static org.segy.gateway.media.srtp.Samples.octets;
import static org.segy.gateway.media.srtp.Samples.seal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.mikeysakke.Secret;
import org.segy.testing.Programs;

/** libsrtp2 opens our packets, and we open its. */
@ParameterizedClass
@CsvSource({
  "AEAD_AES_128_GCM, ''",
  "AEAD_AES_128_GCM, 10000001",
  "AEAD_AES_128_GCM, 00112233027cef1b",
  "AES_CM_128_HMAC_SHA1_80, ''",
  "AES_CM_128_HMAC_SHA1_80, 00000001"
})
class LibsrtpTest {
  private static final int SSRC = 0x12345678;
  private static final long FIRST = 0x1_0000 - 20;
  private static final int PACKETS = 40;
  private static Path driver;

  @Parameter(0)
  Suite suite;

  @Parameter(1)
  String mki;

  private final Random random = new Random(1);
  private final Packet opened = new Packet();

  @BeforeAll
  static void compile(@TempDir Path directory) {
    driver =
        Programs.compileC(
            Path.of("src/test/c/srtp-driver.c"), directory.resolve("driver"), "-lsrtp2");
  }

  @Test
  void opensOurPacketsAcrossRollOver() {
    Sealer srtp = Sealer.srtp(master());
    Sealer srtcp = Sealer.srtcp(master());
    List<String> lines = new ArrayList<>();
    List<String> expected = new ArrayList<>();
    for (int i = 0; i < PACKETS; i++) {
      Packet speech = speech(FIRST + i);
      Packet report = Samples.report(SSRC, i, i);
      lines.add("rtp " + hex(seal(srtp, speech, FIRST + i)));
      // With the large, gapped indexes that calls share under an SPK.
      lines.add("rtcp " + hex(seal(srtcp, report, 0x7000_0000 + 1000L * i)));
      expected.addAll(List.of(hex(speech), hex(report)));
    }

    assertThat(libsrtp("open", lines)).isEqualTo(expected);
  }

  @Test
  void weOpenItsPacketsAcrossRollOver() {
    List<String> lines = new ArrayList<>();
    for (int i = 0; i < PACKETS; i++) {
      lines.add("rtp " + hex(speech(FIRST + i)));
      lines.add("rtcp " + hex(Samples.report(SSRC, i, i)));
    }
    List<String> sealed = libsrtp("seal", lines);
    SrtpReceiver srtp = new SrtpReceiver(master());
    SrtcpReceiver srtcp = new SrtcpReceiver(master());

    for (int i = 0; i < lines.size(); i++) {
      Packet packet = Packet.of(hex(sealed.get(i)));
      assertThat(i % 2 == 0 ? srtp.open(packet, opened) : srtcp.open(packet, opened))
          .isEqualTo(Status.OK);
      assertThat(lines.get(i)).endsWith(" " + hex(opened));
    }
    assertThat(srtp.latestIndex()).isEqualTo(FIRST + PACKETS - 1);
  }

  @Test
  void agreesOnAStatedRollOverCounter() {
    int roc = 0xfedc_ba98;
    long index = Integer.toUnsignedLong(roc) << 16 | 7;
    Packet speech = speech(index);
    String theirs =
        libsrtp("seal", List.of("roc " + Integer.toHexString(roc), "rtp " + hex(speech))).get(0);
    Packet sealed = Packet.of(hex(theirs));

    assertThat(hex(seal(Sealer.srtp(master()), speech, index))).isEqualTo(theirs);
    assertThat(new SrtpReceiver(master()).open(sealed, sealed.length(), roc, opened))
        .isEqualTo(Status.OK);
  }

  /** Payloads from empty upwards; some packets have a CSRC and a header extension. */
  private Packet speech(long index) {
    Packet plain = Samples.rtp(SSRC, index, new byte[0]);
    if (index % 3 == 0) {
      plain.setOctet(0, 0x91);
      plain.append(hex("0badcafe bede0001 10aa0000"));
    }
    plain.append(octets((int) (index % PACKETS) * 5, random));
    return plain;
  }

  private byte[] keyAndSalt() {
    return octets(suite.keyAndSaltOctets(), new Random(2));
  }

  private MasterKey master() {
    return MasterKey.of(suite, Secret.copyOf(keyAndSalt()), hex(mki));
  }

  private List<String> libsrtp(String action, List<String> lines) {
    String key = HexFormat.of().formatHex(keyAndSalt());
    ProcessBuilder program = new ProcessBuilder(driver.toString(), action, suite.name(), key, mki);
    return Programs.run(program, String.join("\n", lines)).outIfSucceeded().lines().toList();
  }
}
