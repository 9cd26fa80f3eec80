package org.segy.gateway.media.floor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.gateway.media.floor.FloorAgent.HANG_MILLIS;
import static org.segy.gateway.media.floor.FloorParticipant.RETRANSMIT_MILLIS;
import static org.segy.gateway.media.floor.FloorParticipant.RETRY_MILLIS;
import static org.segy.gateway.media.floor.MessageType.ACK;
import static org.segy.gateway.media.floor.MessageType.DENY;
import static org.segy.gateway.media.floor.MessageType.GRANTED;
import static org.segy.gateway.media.floor.MessageType.IDLE;
import static org.segy.gateway.media.floor.MessageType.QUEUE_POSITION_INFO;
import static org.segy.gateway.media.floor.MessageType.RELEASE;
import static org.segy.gateway.media.floor.MessageType.REQUEST;
import static org.segy.gateway.media.floor.MessageType.REVOKE;
import static org.segy.gateway.media.floor.MessageType.TAKEN;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.segy.gateway.media.floor.FloorAgent.Gate;

class FloorParticipantTest {
  private static final String ALICE = "sip:alice@police.example";

  private final TestCall call = new TestCall();

  @BeforeEach
  void start() {
    call.start(new FloorParticipant(call, false));
  }

  @Test
  void requestsAsSpeechStartsAndReleasesAsItStops() {
    call.indicator = Indicator.EMERGENCY;
    call.talk(100);
    assertSentAndGate(Gate.HOLD, REQUEST);
    assertThat(call.last.text(FieldType.USER_ID)).contains(TestCall.LOCAL);
    assertThat(call.last.number(FieldType.PRIORITY)).hasValue(5 << 8);
    assertThat(call.last.indicator()).isEqualTo(Indicator.EMERGENCY);

    call.receive(GRANTED);
    call.talk(5000);
    call.pass(HANG_MILLIS - 40);
    assertSentAndGate(Gate.OPEN);

    call.pass(20);
    assertSentAndGate(Gate.SHUT, RELEASE);
    call.receive(IDLE);
    call.pass(10_000);
    assertSentAndGate(Gate.SHUT);
  }

  @Test
  void retransmitsARequestThenGivesUpThenTriesAgain() {
    call.talk(3 * RETRANSMIT_MILLIS);
    assertSentAndGate(Gate.SHUT, REQUEST, REQUEST, REQUEST);

    call.talk(RETRY_MILLIS + 20);
    assertSentAndGate(Gate.HOLD, REQUEST);
  }

  @Test
  void retransmitsAReleaseAndIgnoresALateGrant() {
    takeFloor();
    call.pass(HANG_MILLIS);
    call.receive(GRANTED);
    call.pass(10_000);

    assertSentAndGate(Gate.SHUT, RELEASE, RELEASE, RELEASE);
  }

  @Test
  void afterADenialAsksAgainOnceTheFloorIsIdle() {
    call.talk(20);
    call.receive(DENY);
    call.talk(1000);
    assertSentAndGate(Gate.SHUT, REQUEST);

    call.receive(IDLE);
    call.talk(20);
    assertSentAndGate(Gate.HOLD, REQUEST);
  }

  @Test
  void afterARevocationWaitsForANewBurst() {
    takeFloor();
    call.receive(REVOKE);
    call.receive(IDLE);
    call.talk(1000);
    assertSentAndGate(Gate.SHUT, RELEASE);

    call.pass(HANG_MILLIS);
    call.talk(20);
    assertSentAndGate(Gate.HOLD, REQUEST);
  }

  @Test
  void stopsWhenAnotherHasTheFloorUnlessBothMayTalk() {
    FloorMessage taken = FloorMessage.of(TAKEN).with(FieldType.GRANTED_PARTY, ALICE);
    takeFloor();
    call.receive(FloorMessage.of(TAKEN).with(FieldType.GRANTED_PARTY, TestCall.LOCAL));
    assertThat(call.remoteTalker).isEmpty();
    call.receive(taken.with(FieldType.INDICATOR, Indicator.DUAL_FLOOR));
    assertSentAndGate(Gate.OPEN);

    call.receive(taken);
    assertSentAndGate(Gate.SHUT);
    assertThat(call.remoteTalker).contains(ALICE);
  }

  @Test
  void waitsInAQueueAndLeavesItWhenTheTalkerHasGivenUp() {
    call.talk(20);
    call.receive(QUEUE_POSITION_INFO);
    call.talk(5000);
    assertSentAndGate(Gate.HOLD, REQUEST);

    call.pass(RETRY_MILLIS);
    assertSentAndGate(Gate.SHUT, RELEASE);
  }

  @Test
  void acknowledgesWhenAsked() {
    call.receive(FloorMessage.of(TAKEN).wantingAck());

    assertSentAndGate(Gate.SHUT, ACK);
    assertThat(call.last.number(FieldType.SOURCE)).hasValue(0);
    assertThat(call.last.number(FieldType.MESSAGE_TYPE)).hasValue(2 << 8);
  }

  @Test
  void givesBackAnImplicitGrantThatNobodyUses() {
    call.start(new FloorParticipant(call, true));
    assertSentAndGate(Gate.OPEN);

    call.pass(HANG_MILLIS);
    assertSentAndGate(Gate.SHUT, RELEASE);
  }

  private void takeFloor() {
    call.talk(20);
    call.receive(GRANTED);
    assertSentAndGate(Gate.OPEN, REQUEST);
  }

  private void assertSentAndGate(Gate gate, MessageType... sent) {
    assertThat(call.sent()).containsExactly(sent);
    assertThat(call.agent.gate()).isEqualTo(gate);
  }
}
