package org.segy.gateway.media;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.segy.gateway.media.FloorControl.Role;
import org.segy.gateway.media.SpeechProtection.Gmk;
import org.segy.gateway.media.floor.FieldType;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.floor.MessageType;
import org.segy.gateway.media.srtp.GroupTrailer;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Rtp;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;

class GroupCallTest {
  private static final String ALICE = "sip:alice@police.example";
  private static final String BOB = "sip:bob@police.example";
  private static final String RADIO = "sip:radio@radio.example";

  @RegisterExtension final Rig rig = new Rig();
  private final TransportedKey gmk = Rig.key(KeyType.GMK);
  private final TestGroupKeys keys = new TestGroupKeys(gmk);
  private Peer mc;
  private Peer far;

  @BeforeEach
  void connect() throws Exception {
    Rig.Call call = rig.call();
    mc = call.a().withGroup(new Gmk(keys)).talkAs(gmk, ALICE).listenTo(gmk, RADIO);
    far = call.b();
    mc.leg.describe(mc.description().talker(ALICE));
    far.leg.describe(far.description().talker(RADIO));
  }

  @ParameterizedTest
  @EnumSource
  void sendsOneTrailerAndAcceptsAllFour(GroupTrailer sent) throws Exception {
    mc.withGroup(new Gmk(keys, Gmk.CS_ID, sent)).leg.describe(mc.description().talker(ALICE));
    far.tell(mc, 0xffff, 2);
    assertThat(sent.gmkId(mc.lastReceived)).isEqualTo(gmk.id().value());

    int index = 0xfffe;
    for (GroupTrailer trailer : GroupTrailer.values()) {
      mc.trailer = trailer;
      mc.tell(far, index++, 1);
    }
  }

  @Test
  void joinsATalkerWhoIsPastManyRollOvers() throws Exception {
    mc.talkAs(gmk, BOB).tell(far, 0x1234_5678L, 2);
  }

  @ParameterizedTest
  @EnumSource(names = {"LONG_MKI_AND_ROC", "LONG_MKI"})
  void losesNoPacketWhenTheKeyChangesInMidSpeech(GroupTrailer trailer) throws Exception {
    TransportedKey next = Rig.key(KeyType.GMK);
    mc.tell(far, 0x7_0000, 1);
    far.tell(mc, 1, 1);
    mc.trailer = trailer;

    keys.live.add(next);
    mc.tell(far, 0x7_0001, 1);
    mc.talkAs(next, ALICE).tell(far, 0x7_0003, 1);
    mc.talkAs(gmk, ALICE).tell(far, 0x7_0002, 1);
    far.tell(mc.listenTo(next, RADIO), 2, 1);
  }

  @Test
  void aRevokedKeyStopsAtOnceAndIsErased() throws Exception {
    mc.tell(far, 1, 1);
    far.tell(mc, 1, 1);
    assertThat(rig.gauge("keys")).isEqualTo(2);

    keys.live.clear();
    mc.say(2);
    far.say(2);

    rig.awaitDropped("unknown-key", 1);
    rig.awaitDropped("no-key", 1);
    Rig.until(() -> rig.gauge("keys") == 0);
  }

  @Test
  void aKeyThatComesAsANewObjectKeepsItsReplayWindow() throws Exception {
    mc.tell(far, 1, 1);
    keys.live.set(0, gmk.copy());
    mc.say(1);

    rig.awaitDropped("replayed", 1);
  }

  @Test
  void cachesOnlySoManyTalkersAndNoForgedOnes() throws Exception {
    Packet forged = mc.speech(1);
    forged.setWord(forged.length() - 8, 0x0123_4567);
    mc.send(Traffic.SPEECH, forged);
    rig.awaitDropped("bad-tag", 1);
    assertThat(rig.gauge("keys")).isZero();

    for (int talker = 0; talker < TalkerKeys.CAPACITY + 5; talker++) {
      mc.talkAs(gmk, "sip:" + talker + "@police.example").tell(far, 1, 1);
    }
    assertThat(rig.gauge("keys")).isEqualTo(TalkerKeys.CAPACITY);
  }

  @Test
  void sendsNothingForATalkerWithNoNameOrNoRight() throws Exception {
    far.describe();
    far.say(1);
    rig.awaitDropped("unknown-talker", 1);

    far.leg.describe(far.description().talker(RADIO).mayTalk(ALICE::equals));
    far.say(2);
    rig.awaitDropped("not-allowed", 1);
  }

  @Test
  void dropsOurOwnSpeechAndGivesUpAnSsrcThatThePeerUses() throws Exception {
    far.tell(mc, 1, 1);
    mc.send(Traffic.SPEECH, mc.lastReceived);
    rig.awaitDropped("replayed", 1);

    mc.ssrc = Rtp.ssrc(mc.lastSpeech);
    mc.tell(far, 1, 1);
    far.tell(mc, 2, 1);
    assertThat(Rtp.ssrc(mc.lastSpeech)).isNotEqualTo(mc.ssrc);
  }

  @Test
  void withTheSameKeyForwardsUntouchedUnlessTheTalkerIsMapped() throws Exception {
    String mapped = "sip:1001@fire.example";
    far.withGroup(new Gmk(new TestGroupKeys(gmk.copy())));
    mc.leg.describe(mc.description(Role.PARTICIPANT));
    far.leg.describe(far.description(Role.SERVER).identities(id -> id.equals(BOB) ? mapped : id));

    assertThat(announce(ALICE).speechSsrc()).hasValue(mc.ssrc);
    mc.tell(far.listenTo(gmk, ALICE), 0x3_0000, 2);
    assertThat(far.lastReceived.toByteArray()).isEqualTo(mc.lastSent.toByteArray());

    FloorMessage taken = announce(BOB);
    mc.talkAs(gmk, BOB).tell(far.listenTo(gmk, mapped), 1, 2);
    assertThat(taken.text(FieldType.GRANTED_PARTY)).contains(mapped);
    assertThat(taken.speechSsrc()).hasValue(Rtp.ssrc(far.lastSpeech));
    assertThat(GroupTrailer.LONG_MKI_AND_ROC.gukId(far.lastReceived))
        .isEqualTo(gmk.csbIdFor(mapped).value());
  }

  @Test
  void aShortMkiIsReadAsTheUserWhoWasGrantedTheFloor() throws Exception {
    mc.leg.describe(mc.description(Role.SERVER));
    far.leg.describe(far.description(Role.PARTICIPANT));
    mc.trailer = GroupTrailer.SHORT_MKI;
    mc.talkAs(gmk, BOB).say(1);
    rig.awaitDropped("unknown-talker", 1);

    mc.send(FloorMessage.of(MessageType.REQUEST).with(FieldType.USER_ID, BOB));
    assertThat(far.receiveFloor().type()).isEqualTo(MessageType.REQUEST);
    far.send(FloorMessage.of(MessageType.GRANTED));
    assertThat(mc.receiveFloor().type()).isEqualTo(MessageType.GRANTED);
    mc.tell(far, 2, 1);
  }

  @Test
  void noNonceRepeatsInOtherCallsOrAfterARestart() throws Exception {
    Set<String> nonces = new HashSet<>();
    for (int run = 0; run < 2; run++) {
      rig.restart(600);
      for (int i = 0; i < 4; i++) {
        Rig.Call call = rig.call();
        Peer listener = call.a().withGroup(new Gmk(keys)).listenTo(gmk, RADIO);
        LegDescription description = listener.description();
        listener.leg.describe(i % 2 == 0 ? description : description.speechSsrc(5));
        call.b().leg.describe(call.b().description().talker(RADIO));
        call.b().tell(listener, 1, 1);
        Packet sent = listener.lastReceived;
        nonces.add(Rtp.ssrc(sent) + " " + sent.word(sent.length() - 4) + " " + Rtp.sequence(sent));
      }
    }
    assertThat(nonces).hasSize(8);
  }

  private FloorMessage announce(String talker) throws Exception {
    mc.send(
        FloorMessage.of(MessageType.TAKEN)
            .with(FieldType.GRANTED_PARTY, talker)
            .withSpeechSsrc(mc.ssrc));
    return far.receiveFloor();
  }
}
