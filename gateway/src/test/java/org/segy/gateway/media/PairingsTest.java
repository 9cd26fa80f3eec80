package org.segy.gateway.media;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.segy.gateway.media.SpeechProtection.Gmk;
import org.segy.gateway.media.SpeechProtection.Pck;
import org.segy.gateway.media.SpeechProtection.Sdes;
import org.segy.gateway.media.srtp.MasterKey;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Rtcp;
import org.segy.gateway.media.srtp.Rtp;
import org.segy.gateway.media.srtp.Samples;
import org.segy.gateway.media.srtp.Suite;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;

/** Speech and RTCP between each two kinds of protection. */
class PairingsTest {
  private static final String ALICE = "sip:alice@police.example";
  private static final String BOB = "sip:bob@fire.example";
  private static final int BEFORE_ROLL_OVER = 0xfffc;

  enum Kind {
    PLAIN,
    SDES_COUNTER_MODE,
    SDES_GCM_WITH_MKI,
    PCK,
    GMK
  }

  @RegisterExtension final Rig rig = new Rig();
  private final Random random = new Random(8);

  static Stream<Arguments> pairings() {
    return Arrays.stream(Kind.values())
        .flatMap(
            a ->
                Arrays.stream(Kind.values())
                    .filter(b -> a.compareTo(b) <= 0)
                    .map(b -> Arguments.of(a, b)));
  }

  @ParameterizedTest
  @MethodSource("pairings")
  void crossesBothWaysAcrossRollOverAndANewDescription(Kind kindA, Kind kindB) throws Exception {
    Rig.Call call = rig.call();
    Peer a = protect(call.a(), kindA, ALICE, BOB);
    Peer b = protect(call.b(), kindB, BOB, ALICE);
    b.ssrc = 0x2222;

    for (int round = 0; round < 2; round++) {
      a.leg.describe(a.description().talker(ALICE));
      b.leg.describe(b.description().talker(BOB));
      a.tell(b, BEFORE_ROLL_OVER + 8 * round, 8);
      b.tell(a, BEFORE_ROLL_OVER + 8 * round, 8);
      assertReportCrosses(a, b);
      assertReportCrosses(b, a);
    }
  }

  /** The listener reports on what it got, and the talker must recognise its own stream in that. */
  private static void assertReportCrosses(Peer talker, Peer listener) throws Exception {
    Packet heard = listener.lastSpeech;
    listener.sendControl(
        Traffic.RTCP, Samples.report(listener.ssrc, Rtp.ssrc(heard), Rtp.sequence(heard)));
    Packet report = talker.receiveControl(Traffic.RTCP);

    assertThat(Rtcp.ssrc(report)).isEqualTo(Rtp.ssrc(talker.lastSpeech));
    assertThat(report.word(8)).isEqualTo(talker.ssrc);
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void changedPacketsDisturbNothing(Kind kind) throws Exception {
    Rig.Call call = rig.call();
    Peer a = protect(call.a(), kind, ALICE, BOB);
    a.leg.describe(a.description().talker(ALICE));
    call.b().describe();

    for (int index = 0; index < 20; index++) {
      byte[] genuine = a.speech(index).toByteArray();
      for (int i = 0; i < 15; i++) {
        byte[] changed = Samples.mutate(genuine, random);
        // Cutting off a group packet's counter, or its GUK-ID too, leaves another valid form.
        if (kind != Kind.GMK || !Set.of(4, 8).contains(genuine.length - changed.length)) {
          a.send(Traffic.SPEECH, Packet.of(changed));
        }
      }
      a.tell(call.b(), index, 1);
    }
    a.send(Traffic.SPEECH, a.lastSent);
    a.tell(call.b(), 20, 1);
    assertThat(rig.dropped("replayed")).isPositive();
    assertThat(rig.dropped("malformed")).isPositive();
  }

  static Stream<Kind> kinds() {
    return Arrays.stream(Kind.values()).filter(kind -> kind != Kind.PLAIN);
  }

  @Test
  void withTheSamePckVerifiesAndForwardsTheOriginalOctets() throws Exception {
    TransportedKey pck = Rig.key(KeyType.PCK);
    Rig.Call call = rig.call();
    Peer caller = call.a().withPck(Pck.towardsCaller(pck, false));
    Peer callee = call.b().withPck(Pck.towardsCallee(pck.copy(), false));
    caller.describe();
    callee.leg.describe(callee.description().payloadTypes(Map.of(97, 99)));
    Packet forged = caller.speech(1);
    forged.setOctet(20, forged.octet(20) ^ 1);

    caller.send(Traffic.SPEECH, forged);
    caller.tell(callee, 1, 1);
    callee.tell(caller, 1, 1);

    assertThat(callee.lastReceived.toByteArray()).isEqualTo(caller.lastSent.toByteArray());
    assertThat(caller.lastReceived.toByteArray()).isEqualTo(callee.lastSent.toByteArray());
    rig.awaitDropped("bad-tag", 1);
  }

  @Test
  void renumbersThePayloadTypeWhereItEncrypts() throws Exception {
    Rig.Call call = rig.call();
    Peer b = protect(call.b(), Kind.PCK, BOB, ALICE);
    call.a().describe();
    b.leg.describe(b.description().payloadTypes(Map.of(97, 99)).speechSsrc(42));

    call.a().tell(b, 1, 1);

    assertThat(Rtp.payloadType(b.lastSpeech)).isEqualTo(99);
    assertThat(Rtp.ssrc(b.lastSpeech)).isEqualTo(42);
  }

  @Test
  void followsTheOppositeCsIdsOnlyForFirstToAnswer() throws Exception {
    TransportedKey pck = Rig.key(KeyType.PCK);
    MasterKey zero = MasterKey.derive(pck, 0);
    MasterKey one = MasterKey.derive(pck, 1);
    Rig.Call call = rig.call();
    call.a().describe();
    Peer callee = call.b().withKeys(Pck.towardsCallee(pck, false), zero, one);
    callee.describe();
    callee.say(1);
    rig.awaitDropped("bad-tag", 1);

    callee.withKeys(Pck.towardsCallee(pck, true), zero, one).describe();
    call.a().say(1);
    callee.send(Traffic.SPEECH, callee.receive(Traffic.SPEECH));
    rig.awaitDropped("bad-tag", 2);

    callee.tell(call.a(), 2, 2);
    callee.describe();
    call.a().tell(callee, 2, 2);
  }

  @Test
  void aNewSdesKeyOfThePeersLeavesOurOwnStreamAlone() throws Exception {
    Sdes first = sdes(Suite.AES_CM_128_HMAC_SHA1_80, 0);
    Rig.Call call = rig.call();
    call.a().describe();
    Peer b = call.b().withSdes(first);
    b.describe();
    call.a().tell(b, 1, 1);
    int ssrc = Rtp.ssrc(b.lastSpeech);
    b.tell(call.a(), 1, 1);
    Packet underOldKey = b.speech(2);

    b.withSdes(new Sdes(first.send(), Samples.masterKey(first.send().suite(), 0, random)));
    b.describe();
    b.send(Traffic.SPEECH, underOldKey);
    b.tell(call.a(), 1, 1);
    call.a().tell(b, 2, 1);

    assertThat(Rtp.ssrc(b.lastSpeech)).isEqualTo(ssrc);
    rig.awaitDropped("bad-tag", 1);
  }

  @Test
  void aPlainSenderThatStartsAgainIsStillHeard() throws Exception {
    Rig.Call call = rig.call();
    call.a().describe();
    Peer b = protect(call.b(), Kind.PCK, BOB, ALICE);
    b.describe();

    call.a().tell(b, 1000, 3);
    call.a().tell(b, 0, 3);
    call.a().ssrc++;
    call.a().tell(b, 0, 3);

    assertThat(Rtp.sequence(b.lastSpeech)).isEqualTo(1008);

    // Reports are translated between the stream that was spliced and its present source.
    b.sendControl(Traffic.RTCP, Samples.report(b.ssrc, Rtp.ssrc(b.lastSpeech), 1008));
    assertThat(call.a().receiveControl(Traffic.RTCP).word(16)).isEqualTo(2);
    Packet senderReport = Packet.of(Samples.hex("80c80006" + "00".repeat(24)));
    senderReport.setWord(16, Rtp.timestamp(call.a().speech(2)));
    call.a().sendControl(Traffic.RTCP, senderReport);
    assertThat(b.receiveControl(Traffic.RTCP).word(16)).isEqualTo(Rtp.timestamp(b.lastSpeech));
  }

  private Peer protect(Peer peer, Kind kind, String talker, String farTalker) {
    TransportedKey gmk = Rig.key(KeyType.GMK);
    return switch (kind) {
      case PLAIN -> peer;
      case SDES_COUNTER_MODE -> peer.withSdes(sdes(Suite.AES_CM_128_HMAC_SHA1_80, 0));
      case SDES_GCM_WITH_MKI -> peer.withSdes(sdes(Suite.AEAD_AES_128_GCM, 4));
      case PCK ->
          peer.withPck(Pck.towardsCallee(Rig.key(KeyType.PCK), false))
              .withSpk(Rig.key(KeyType.SPK));
      case GMK ->
          peer.withGroup(new Gmk(new TestGroupKeys(gmk)))
              .talkAs(gmk, talker)
              .listenTo(gmk, farTalker)
              .withSpk(Rig.key(KeyType.SPK));
    };
  }

  private Sdes sdes(Suite suite, int mkiOctets) {
    return new Sdes(
        Samples.masterKey(suite, mkiOctets, random), Samples.masterKey(suite, mkiOctets, random));
  }
}
