package org.segy.gateway.media;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.gateway.media.floor.MessageType.DENY;
import static org.segy.gateway.media.floor.MessageType.GRANTED;
import static org.segy.gateway.media.floor.MessageType.IDLE;
import static org.segy.gateway.media.floor.MessageType.RELEASE;
import static org.segy.gateway.media.floor.MessageType.REQUEST;
import static org.segy.gateway.media.floor.MessageType.TAKEN;

import java.util.HashSet;
import java.util.OptionalInt;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.segy.gateway.media.FloorControl.Role;
import org.segy.gateway.media.SpeechProtection.Pck;
import org.segy.gateway.media.floor.FieldType;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.floor.Indicator;
import org.segy.gateway.media.floor.MessageType;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Rtp;
import org.segy.gateway.media.srtp.Samples;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;

/** Floor control through a bridge: relayed, and with the gateway acting in each role. */
class FloorCrossingTest {
  private static final String EXTENSION = "sip:1001@radio.example";
  private static final String MC_ID = "sip:unit-1@radio.example";

  @RegisterExtension final Rig rig = new Rig();
  private final TransportedKey spk = Rig.key(KeyType.SPK);
  private Peer mc;
  private Peer far;

  @BeforeEach
  void connect() throws Exception {
    Rig.Call call = rig.call();
    mc = call.a().withPck(Pck.towardsCaller(Rig.key(KeyType.PCK), false)).withSpk(spk);
    far = call.b();
    far.ssrc = 0x2222;
    mc.leg.describe(mc.description(Role.PARTICIPANT).identities(id -> MC_ID));
    far.leg.describe(far.description().talker(EXTENSION));
  }

  @Test
  void relaysUnderEachPeersSpkWithIdentitiesMappedAndTheEmergencyKept() throws Exception {
    far.withSpk(Rig.key(KeyType.SPK));
    far.leg.describe(far.description(Role.SERVER).identities(id -> EXTENSION));

    far.send(request().with(FieldType.INDICATOR, Indicator.EMERGENCY).wantingAck());
    FloorMessage request = mc.receiveFloor();
    mc.send(FloorMessage.of(GRANTED).with(FieldType.USER_ID, MC_ID));

    assertThat(request.text(FieldType.USER_ID)).contains(MC_ID);
    assertThat(request.indicator()).isEqualTo(Indicator.EMERGENCY);
    assertThat(request.wantsAck()).isTrue();
    assertThat(far.receiveFloor().text(FieldType.USER_ID)).contains(EXTENSION);
  }

  @Test
  void deniesARequestFromAUserWhoMayOnlyListen() throws Exception {
    far.leg.describe(far.description(Role.SERVER).mayTalk(id -> false));
    far.send(request());

    assertThat(far.receiveFloor().type()).isEqualTo(DENY);
    rig.awaitDropped("not-allowed", 1);
  }

  @Test
  void dropsClearReflectedAndUnreadableMessages() throws Exception {
    far.leg.describe(far.description(Role.SERVER));
    far.send(request());
    mc.send(Traffic.FLOOR, mc.receive(Traffic.FLOOR));
    rig.awaitDropped("replayed", 1);

    mc.send(Traffic.FLOOR, Packet.of(FloorMessage.of(GRANTED).encode()));
    mc.sendControl(Traffic.FLOOR, Packet.of(Samples.hex("81cc0003 00001111 4d435054 06ff0000")));
    mc.sendControl(Traffic.FLOOR, Packet.of(Samples.hex("87cc0002 00001111 4d435054")));
    mc.send(FloorMessage.of(IDLE));

    assertThat(far.receiveFloor().type()).isEqualTo(IDLE);
    rig.awaitDropped("malformed", 2);
    rig.awaitDropped("unsupported", 1);
  }

  @Test
  void neverSendsWithTheSsrcThatThePeerSendsWith() throws Exception {
    far.leg.describe(far.description(Role.SERVER));
    far.ssrc = mc.ssrc;
    mc.send(FloorMessage.of(IDLE));
    assertThat(far.receiveFloor().type()).isEqualTo(IDLE);
    far.send(request());

    assertThat(mc.receiveFloor().ssrc()).isNotEqualTo(mc.ssrc);
  }

  @Test
  void aDictatedSsrcNeverMeetsTheSameIndexInOtherCallsOrAfterARestart() throws Exception {
    Set<Integer> indexWords = new HashSet<>();
    for (int run = 0; run < 2; run++) {
      rig.restart(600);
      for (int i = 0; i < 3; i++) {
        Rig.Call call = rig.call();
        Peer peer = call.a().withSpk(spk);
        peer.leg.describe(peer.description().floor(floor(peer, Role.SERVER, false)));
        call.b().describe();
        assertThat(peer.receiveFloor().ssrc()).isEqualTo(5);
        indexWords.add(peer.lastReceived.word(peer.lastReceived.length() - 8));
      }
    }
    assertThat(indexWords).hasSize(6);
    assertThat(rig.store.counters).containsOnlyKeys("group-streams", "srtcp-" + spk.id());
  }

  @Test
  void asParticipantKeepsTheFirstSyllableAndReleasesAfterTheLast() throws Exception {
    for (int index = 0; index < 10; index++) {
      far.say(index);
    }
    assertThat(next(REQUEST).text(FieldType.USER_ID)).contains(MC_ID);
    mc.send(FloorMessage.of(GRANTED).withSpeechSsrc(42));

    for (int index = 0; index < 10; index++) {
      mc.hear(index);
    }
    assertThat(Rtp.ssrc(mc.lastSpeech)).isEqualTo(42);
    assertThat(next(RELEASE).text(FieldType.USER_ID)).contains(MC_ID);
  }

  @Test
  void asParticipantDiscardsSpeechThatWasDenied() throws Exception {
    far.say(1);
    next(REQUEST);
    mc.send(FloorMessage.of(DENY));

    rig.awaitDropped("no-floor", 1);
    mc.tell(far, 1, 1);
  }

  @Test
  void asParticipantHoldsOnlyTheLatestSpeech() throws Exception {
    far.say(0);
    next(REQUEST);
    mc.send(FloorMessage.of(MessageType.QUEUE_POSITION_INFO));
    for (int index = 1; index <= FloorStandIn.MAX_HELD; index++) {
      far.say(index);
    }
    rig.awaitDropped("no-floor", 1);

    mc.send(FloorMessage.of(GRANTED));
    mc.hear(1);
  }

  @Test
  void asServerGrantsAnImplicitRequestThenAnnouncesTheLegacyTalker() throws Exception {
    mc.leg.describe(mc.description().floor(floor(mc, Role.SERVER, true)).identities(id -> MC_ID));
    assertThat(next(GRANTED).indicator()).isEqualTo(Indicator.EMERGENCY);
    mc.tell(far, 1, 2);
    far.say(1);
    rig.awaitDropped("no-floor", 1);

    mc.send(FloorMessage.of(RELEASE));
    next(IDLE);
    far.tell(mc, 2, 1);
    FloorMessage taken = next(TAKEN);

    assertThat(taken.text(FieldType.GRANTED_PARTY)).contains(MC_ID);
    assertThat(taken.speechSsrc()).hasValue(Rtp.ssrc(mc.lastSpeech));
  }

  /** Passes over retransmitted requests, which a slow machine causes. */
  private FloorMessage next(MessageType expected) throws Exception {
    FloorMessage message = mc.receiveFloor();
    while (message.type() == REQUEST && expected != REQUEST) {
      message = mc.receiveFloor();
    }
    assertThat(message.type()).isEqualTo(expected);
    return message;
  }

  private static FloorMessage request() {
    return FloorMessage.of(REQUEST).with(FieldType.USER_ID, EXTENSION);
  }

  private static FloorControl floor(Peer peer, Role role, boolean implicit) {
    return new FloorControl(
        peer.address(Traffic.FLOOR), OptionalInt.of(5), role, implicit, 0, Indicator.EMERGENCY);
  }
}
