package org.segy.gateway.media.floor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.gateway.media.floor.FloorAgent.HANG_MILLIS;
import static org.segy.gateway.media.floor.FloorServer.END_OF_SPEECH_MILLIS;
import static org.segy.gateway.media.floor.FloorServer.GRACE_MILLIS;
import static org.segy.gateway.media.floor.FloorServer.TALK_LIMIT_MILLIS;
import static org.segy.gateway.media.floor.MessageType.ACK;
import static org.segy.gateway.media.floor.MessageType.DENY;
import static org.segy.gateway.media.floor.MessageType.GRANTED;
import static org.segy.gateway.media.floor.MessageType.IDLE;
import static org.segy.gateway.media.floor.MessageType.RELEASE;
import static org.segy.gateway.media.floor.MessageType.REQUEST;
import static org.segy.gateway.media.floor.MessageType.REVOKE;
import static org.segy.gateway.media.floor.MessageType.TAKEN;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.segy.gateway.media.floor.FloorAgent.Gate;

class FloorServerTest {
  private static final String ALICE = "sip:alice@police.example";
  private static final String BOB = "sip:bob@police.example";

  private final TestCall call = new TestCall();

  @BeforeEach
  void start() {
    call.start(new FloorServer(call, false));
    assertThat(call.sent()).containsExactly(IDLE);
  }

  @Test
  void grantsARequestAndItsRetransmissionThenFreesTheFloor() {
    assertThat(call.agent.remoteSpeech(call.now)).isFalse();
    call.receive(from(ALICE, REQUEST).with(FieldType.PRIORITY, 9 << 8));
    assertThat(call.last.number(FieldType.PRIORITY)).hasValue(5 << 8);
    assertThat(call.last.number(FieldType.DURATION)).hasValue(60);
    assertThat(call.last.text(FieldType.USER_ID)).contains(ALICE);
    call.receive(from(ALICE, REQUEST));
    call.talk(100);
    assertThat(call.agent.gate()).isEqualTo(Gate.SHUT);
    assertThat(call.remoteTalker).contains(ALICE);
    assertThat(call.agent.remoteSpeech(call.now)).isTrue();

    call.receive(from(ALICE, RELEASE).wantingAck());
    assertThat(call.sent()).containsExactly(GRANTED, GRANTED, ACK, IDLE);
    assertThat(call.last.number(FieldType.SEQUENCE_NUMBER)).hasValue(2);
    assertThat(call.agent.remoteSpeech(call.now + GRACE_MILLIS - 1)).isTrue();
    assertThat(call.agent.remoteSpeech(call.now + GRACE_MILLIS)).isFalse();
  }

  @Test
  void announcesTheLocalTalkerAndDeniesOthersMeanwhile() {
    call.talk(100);
    assertThat(call.agent.gate()).isEqualTo(Gate.OPEN);
    assertThat(call.last.text(FieldType.GRANTED_PARTY)).contains(TestCall.LOCAL);
    assertThat(call.last.speechSsrc()).hasValue(77);

    call.receive(REQUEST);
    assertThat(call.last.number(FieldType.REJECT_CAUSE)).hasValue(1);
    call.pass(HANG_MILLIS);
    assertThat(call.sent()).containsExactly(TAKEN, DENY, IDLE);
  }

  @Test
  void anEmergencyPreEmptsEitherTalkerButNotAnotherEmergency() {
    call.talk(100);
    call.receive(from(ALICE, REQUEST).with(FieldType.INDICATOR, Indicator.IMMINENT_PERIL));
    assertThat(call.agent.gate()).isEqualTo(Gate.SHUT);
    call.receive(from(BOB, REQUEST).with(FieldType.INDICATOR, Indicator.EMERGENCY));
    assertThat(call.last.indicator()).isEqualTo(Indicator.EMERGENCY);
    call.receive(from(ALICE, REQUEST).with(FieldType.INDICATOR, Indicator.EMERGENCY));
    call.receive(from(ALICE, RELEASE));

    assertThat(call.sent()).containsExactly(TAKEN, GRANTED, REVOKE, GRANTED, DENY);
    assertThat(call.remoteTalker).contains(BOB);
  }

  @Test
  void deniesAUserWhoMayOnlyListen() {
    call.receive(from(TestCall.LISTENER, REQUEST));

    assertThat(call.sent()).containsExactly(DENY);
    assertThat(call.last.number(FieldType.REJECT_CAUSE)).hasValue(5);
  }

  @Test
  void grantsAnImplicitRequestAndTakesTheFloorBackFromASilentHolder() {
    call.start(new FloorServer(call, true));
    call.pass(END_OF_SPEECH_MILLIS - 20);
    assertThat(call.sent()).containsExactly(GRANTED);

    call.pass(20);
    assertThat(call.sent()).containsExactly(IDLE);
  }

  @Test
  void answersARepeatedReleaseWithTheStateOfTheFloor() {
    call.receive(RELEASE);

    assertThat(call.sent()).containsExactly(IDLE);
  }

  @Test
  void nobodyKeepsTheFloorForEver() {
    call.talk(TALK_LIMIT_MILLIS);
    call.receive(REQUEST);
    for (long second = 0; second < TALK_LIMIT_MILLIS / 1000; second++) {
      assertThat(call.agent.remoteSpeech(call.now)).isTrue();
      call.pass(1000);
    }

    assertThat(call.sent()).containsExactly(TAKEN, GRANTED, REVOKE, IDLE);
  }

  private static FloorMessage from(String user, MessageType type) {
    return FloorMessage.of(type).with(FieldType.USER_ID, user);
  }
}
