package org.segy.gateway.media.srtp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.segy.gateway.media.srtp.Samples.hex;
import static org.segy.gateway.media.srtp.Samples.mutate;
import static org.segy.gateway.media.srtp.Samples.rtp;
import static org.segy.gateway.media.srtp.Samples.seal;

import java.util.EnumSet;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import org.segy.mikeysakke.Secret;

@ParameterizedClass
@EnumSource(Suite.class)
class ReceiversTest {
  private final Random random = new Random(4);
  private final Packet out = new Packet();
  private final MasterKey master;
  private final SrtpReceiver srtp;
  private final SrtcpReceiver srtcp;

  ReceiversTest(Suite suite) {
    master = Samples.masterKey(suite, 4, random);
    srtp = new SrtpReceiver(master);
    srtcp = new SrtcpReceiver(master);
  }

  @Test
  void acceptsReorderingAcrossRollOverButNoReplay() {
    for (long index : new long[] {0xfffe, 0x1_0001, 0xffff, 0x1_0000}) {
      assertThat(srtp.open(speech(1, index), out)).isEqualTo(Status.OK);
      assertThat(srtp.latestIndex()).isEqualTo(index);
      assertThat(srtp.open(speech(1, index), out)).isEqualTo(Status.REPLAYED);
    }
    assertThat(srtp.open(speech(1, 0x1_0001 - ReplayWindow.SIZE), out)).isEqualTo(Status.REPLAYED);
  }

  @Test
  void findsAStreamThatRolledOverBeforeItsFirstPacketArrived() {
    assertThat(srtp.open(speech(1, 0x1_0002), out)).isEqualTo(Status.OK);
  }

  @Test
  void followsTheRollOverCounterThroughAChangeOfKey() {
    MasterKey earlier = Samples.masterKey(master.suite(), 0, random);
    SrtpReceiver before = new SrtpReceiver(earlier);
    Packet sealed = seal(Sealer.srtp(earlier), rtp(1, 0x5_0000, new byte[9]), 0x5_0000);
    assertThat(before.open(sealed, sealed.length(), 5, out)).isEqualTo(Status.OK);
    assertThat(srtp.open(speech(1, 0x5_0001), out)).isEqualTo(Status.BAD_TAG);

    srtp.follow(before);

    assertThat(srtp.open(speech(1, 0x5_0001), out)).isEqualTo(Status.OK);
  }

  @Test
  void aForgedCounterMovesNothing() {
    Packet genuine = speech(1, 10);

    assertThat(srtp.open(genuine, genuine.length(), 77, out)).isEqualTo(Status.BAD_TAG);
    assertThat(out.length()).isZero();
    assertThat(srtp.open(genuine, out)).isEqualTo(Status.OK);
  }

  @Test
  void noChangedPacketIsAcceptedOrLeavesATrace() {
    Set<Status> seen = EnumSet.noneOf(Status.class);
    for (int index = 0; index < 40; index++) {
      Packet speech = speech(1, index);
      Packet report = report(index);
      for (int i = 0; i < 30; i++) {
        seen.add(srtp.open(Packet.of(mutate(speech.toByteArray(), random)), out));
        seen.add(srtcp.open(Packet.of(mutate(report.toByteArray(), random)), out));
      }
      assertThat(srtp.open(speech, out)).isEqualTo(Status.OK);
      assertThat(srtcp.open(report, out)).isEqualTo(Status.OK);
    }
    assertThat(seen)
        .contains(Status.MALFORMED, Status.UNKNOWN_KEY, Status.BAD_TAG)
        .doesNotContain(Status.OK);
  }

  @Test
  void aNewSsrcDisplacesOnlyTheOneHeardLongestAgo() {
    for (int ssrc = 0; ssrc <= Sources.CAPACITY; ssrc++) {
      assertThat(srtp.open(speech(ssrc, 5), out)).isEqualTo(Status.OK);
      assertThat(srtp.open(speech(0, 6 + ssrc), out)).isEqualTo(Status.OK);
    }

    assertThat(srtp.open(speech(0, 5), out)).isEqualTo(Status.REPLAYED);
    assertThat(srtp.open(speech(2, 5), out)).isEqualTo(Status.REPLAYED);
    assertThat(srtp.open(speech(1, 5), out)).isEqualTo(Status.OK);
  }

  @Test
  void refusesSrtcpThatIsReplayedOrUnencrypted() {
    Packet clear = report(9);
    int indexWord = clear.length() - 8 - (master.suite() == Suite.AEAD_AES_128_GCM ? 0 : 10);
    assertThat(clear.word(indexWord)).isEqualTo(0x8000_0009);
    clear.setWord(indexWord, 9);

    assertThat(srtcp.open(clear, out)).isEqualTo(Status.MALFORMED);
    assertThat(srtcp.open(report(9), out)).isEqualTo(Status.OK);
    assertThat(srtcp.open(report(9), out)).isEqualTo(Status.REPLAYED);
  }

  @Test
  void refusesHeadersThatOverrunThePacket() {
    for (String header : new String[] {"8f61", "9061", "4061", "80c8"}) {
      Packet packet = Packet.of(hex(header + "0001 00000000 00000001" + "ff".repeat(40)));
      assertThat(srtp.open(packet, out)).isEqualTo(Status.MALFORMED);
    }
  }

  @Test
  void refusesMisuse() {
    Sealer sealer = Sealer.srtp(master);
    Packet plain = rtp(1, 1, new byte[9]);

    assertThatIllegalArgumentException().isThrownBy(() -> seal(sealer, plain, 2));
    assertThatIllegalArgumentException().isThrownBy(() -> seal(sealer, plain, (1L << 48) + 1));
    assertThatIllegalArgumentException().isThrownBy(() -> report(1L << 31));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> MasterKey.of(master.suite(), Secret.copyOf(new byte[16]), new byte[0]))
        .withMessageContaining("not 16");
    sealer.close();
    assertThatIllegalStateException().isThrownBy(() -> seal(sealer, plain, 1));
  }

  private Packet speech(int ssrc, long index) {
    return seal(Sealer.srtp(master), rtp(ssrc, index, new byte[20]), index);
  }

  private Packet report(long index) {
    return seal(Sealer.srtcp(master), Samples.report(1, 2, 3), index);
  }
}
