package org.segy.gateway.media;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Rtp;
import org.segy.gateway.media.srtp.Samples;

class OutboundStreamTest {
  private record Nonce(int ssrc, long index) {}

  private final TestStore store = new TestStore();
  private final Set<Nonce> used = new HashSet<>();
  private OutboundStream stream = new CallStream();
  private Packet last;
  private long now;

  @Test
  void keepsTheGapsAndOrderOfASensibleSource() {
    assertThat(indexes(0xfffe, 0x1_0001, 0xffff, 0x1_0000, 0x1_0009))
        .containsExactly(0xfffeL, 0x1_0001L, 0xffffL, 0x1_0000L, 0x1_0009L);
    assertThat(Rtp.timestamp(last)).isEqualTo(0x1_0009 * 320);
  }

  @Test
  void dropsADuplicateButFollowsASourceThatRewinds() {
    assertThat(indexes(10, 11, 11, 12, 13, 10, 11, 12, 13))
        .containsExactly(10L, 11L, -1L, 12L, 13L, -1L, -1L, 14L, 15L);
    assertThat(indexes(40_000, 40_001, 9, 10)).containsExactly(16L, 17L, 18L, 19L);
  }

  @Test
  void losesNothingFromASourceWhoseSequenceNumberIsStuck() {
    for (int i = 0; i < 5; i++) {
      Packet packet = Samples.rtp(1, 100 + i, new byte[0]);
      Rtp.setSequence(packet, 100);
      assertThat(admit(packet)).isEqualTo(100 + i);
    }
  }

  @Test
  void splicesANewSourceWithContinuousTimestamps() {
    assertThat(admit(1, 100)).isEqualTo(100);
    now += 980;
    assertThat(admit(2, 7)).isEqualTo(101);
    assertThat(Rtp.timestamp(last)).isEqualTo(100 * 320 + 16_000);
    assertThat(last.octet(1) & 0x80).isNotZero();

    assertThat(admit(1, 101)).as("the earlier talker, while the later one speaks").isEqualTo(-1);
    now += 1000;
    assertThat(admit(1, 102)).isEqualTo(102);
  }

  @Test
  void carriesOnWhereADictatedSsrcLeftOff() {
    stream.dictate(5);
    assertThat(admit(1, 100)).isEqualTo(100);
    stream.dictate(6);
    assertThat(admit(1, 100)).isEqualTo(100);
    stream.dictate(5);
    assertThat(admit(1, 100)).isEqualTo(101);
    assertThat(Rtp.ssrc(last)).isEqualTo(5);
  }

  @Test
  void neverUsesThePeersSsrc() {
    int ours = stream.ssrc();
    stream.avoid(ours);
    stream.dictate(ours);

    assertThat(stream.ssrc()).isNotEqualTo(ours);
  }

  @Test
  void noSourceMakesANonceRepeatOrSilencesACallStream() {
    misbehave(new Random(6), 30_000);
  }

  @Test
  void noNonceRepeatsAcrossGroupCallsAndRestarts() throws Exception {
    Random random = new Random(7);
    for (int restart = 0; restart < 5; restart++) {
      IndexSupply serials = serials();
      for (int call = 0; call < 10; call++) {
        stream = groupStream(serials, random.nextBoolean());
        misbehave(random, 600);
      }
    }
  }

  @Test
  void aDictatedGroupStreamOutlivesItsFirstRange() throws Exception {
    stream = groupStream(serials(), true);
    stream.dictate(5);
    for (int i = 0; i < 300; i++) {
      assertThat(admit(1, 2000L * i)).isGreaterThanOrEqualTo(1L << 32);
      assertThat(Rtp.ssrc(last)).isEqualTo(5);
    }
  }

  @Test
  void aGroupStreamWithNoSerialNumberSendsNothing() {
    store.away = true;
    stream = groupStream(new IndexSupply(store, Runnable::run, "s", 8, 64), true);
    stream.dictate(5);

    assertThat(stream.admit(Samples.rtp(1, 1, new byte[0]), 0, 16_000)).isEqualTo(Outcome.NO_INDEX);
  }

  /** Nonces from before an upgrade must stay out of reach after it. */
  @Test
  void theNonceLayoutOfGroupStreamsIsFrozen() throws Exception {
    store.counters.put("s", 1L);
    stream = groupStream(serials(), true);
    assertThat(admit(1, 7)).isEqualTo(7);
    assertThat(stream.ssrc()).isEqualTo(0x3c6ecf0c);

    stream.dictate(5);
    assertThat(admit(1, 7)).isEqualTo(0x1_0004_0007L);
  }

  private void misbehave(Random random, int packets) {
    long sequence = 0;
    int ssrc = 0;
    int lostInARow = 0;
    for (int i = 0; i < packets; i++) {
      switch (random.nextInt(60)) {
        case 0 -> sequence -= random.nextInt(200);
        case 1 -> sequence = random.nextInt(1 << 16);
        case 2 -> ssrc = random.nextInt(3);
        case 3 -> stream.dictate(random.nextInt(3));
        case 4 -> stream.avoid(random.nextInt(9) == 0 ? stream.ssrc() : -1);
        case 5, 6 -> {}
        default -> sequence++;
      }
      lostInARow = admit(ssrc, sequence) < 0 ? lostInARow + 1 : 0;
      assertThat(lostInARow).isLessThan(12);
    }
  }

  private IndexSupply serials() throws Exception {
    IndexSupply serials = new IndexSupply(store, Runnable::run, "s", 8, GroupStream.SERIALS);
    serials.stockUp();
    return serials;
  }

  private static GroupStream groupStream(IndexSupply serials, boolean sendsRoc) {
    GroupStream stream = new GroupStream(serials);
    stream.sendsRollOverCounter(sendsRoc);
    return stream;
  }

  private List<Long> indexes(long... sequences) {
    List<Long> indexes = new ArrayList<>();
    for (long sequence : sequences) {
      indexes.add(admit(1, sequence));
    }
    return indexes;
  }

  private long admit(int ssrc, long sequence) {
    return admit(Samples.rtp(ssrc, sequence, new byte[0]));
  }

  /** The packet's index, checked to be new, or -1 if it was dropped. */
  private long admit(Packet packet) {
    now += 20;
    last = packet;
    if (stream.admit(packet, now, 16_000) != Outcome.OK) {
      return -1;
    }
    long index = stream.indexOf(packet);
    assertThat(used.add(new Nonce(Rtp.ssrc(packet), index))).as("a new nonce").isTrue();
    return index;
  }
}
