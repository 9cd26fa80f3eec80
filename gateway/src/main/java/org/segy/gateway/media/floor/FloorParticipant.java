package org.segy.gateway.media.floor;

/** Requests the floor as speech starts and releases it as speech stops (TS 24.380 6.2.4). */
public final class FloorParticipant implements FloorAgent {
  /** T100 and T101. */
  static final long RETRANSMIT_MILLIS = 500;

  /** C100 and C101. */
  static final int TRANSMISSIONS = 3;

  /** How long a talker who was refused, and talks on, waits before the next request. */
  static final long RETRY_MILLIS = 3000;

  private static final int SOURCE_PARTICIPANT = 0;

  private enum State {
    IDLE,
    REQUESTING,
    QUEUED,
    GRANTED,
    DENIED,
    REVOKED
  }

  private final Call call;
  private State state;
  private long enteredAt;
  private long spokeAt;
  private boolean releasing;
  private int transmissions;
  private long sentAt;

  /** With {@code granted}, the floor was already given in the SDP answer. */
  public FloorParticipant(Call call, boolean granted) {
    this.call = call;
    this.state = granted ? State.GRANTED : State.IDLE;
  }

  @Override
  public void start(long now) {
    enteredAt = now;
    spokeAt = now;
  }

  @Override
  public void localSpeech(long now) {
    boolean refused = state == State.DENIED || state == State.REVOKED;
    boolean newBurst = now - spokeAt >= HANG_MILLIS;
    if (state == State.IDLE || (refused && (newBurst || now - enteredAt >= RETRY_MILLIS))) {
      enter(State.REQUESTING, now);
      releasing = false;
      transmissions = 0;
      transmit(now);
    }
    spokeAt = now;
  }

  @Override
  public boolean remoteSpeech(long now) {
    return true;
  }

  @Override
  public void receive(FloorMessage message, long now) {
    if (message.wantsAck()) {
      call.send(message.ack(SOURCE_PARTICIPANT));
    }
    switch (message.type()) {
      case GRANTED -> granted(now);
      case DENY -> denied(now);
      case TAKEN -> taken(message, now);
      case IDLE -> idle(message, now);
      case REVOKE -> release(State.REVOKED, now);
      case QUEUE_POSITION_INFO -> queued(now);
      default -> {}
    }
  }

  private void granted(long now) {
    // During a release it is a late copy, which the release will undo.
    if (!releasing && state != State.GRANTED) {
      enter(State.GRANTED, now);
    }
  }

  private void denied(long now) {
    if (state == State.REQUESTING || state == State.QUEUED) {
      enter(State.DENIED, now);
    }
  }

  private void queued(long now) {
    if (state == State.REQUESTING) {
      enter(State.QUEUED, now);
    }
  }

  private void taken(FloorMessage message, long now) {
    var talker = message.text(FieldType.GRANTED_PARTY);
    if (talker.isPresent() && talker.equals(call.localTalker())) {
      return;
    }
    call.remoteTalker(talker);
    releasing = false;
    // A request that crossed this message still gets its own answer, and may yet pre-empt.
    if (state == State.GRANTED && !concernsAnotherFloor(message)) {
      enter(State.DENIED, now);
    }
  }

  private void idle(FloorMessage message, long now) {
    releasing = false;
    if (state == State.DENIED || (state == State.GRANTED && !concernsAnotherFloor(message))) {
      enter(State.IDLE, now);
    }
  }

  private static boolean concernsAnotherFloor(FloorMessage message) {
    return (message.indicator() & (Indicator.DUAL_FLOOR | Indicator.MULTI_TALKER)) != 0;
  }

  @Override
  public void tick(long now) {
    // Counted from the grant too, which leaves time to send the speech that was held.
    long quiet = now - Math.max(spokeAt, enteredAt);
    if ((state == State.GRANTED && quiet >= HANG_MILLIS)
        || (state == State.QUEUED && quiet >= RETRY_MILLIS)) {
      release(State.IDLE, now);
    } else if ((releasing || state == State.REQUESTING) && now - sentAt >= RETRANSMIT_MILLIS) {
      retransmit(now);
    }
  }

  private void retransmit(long now) {
    if (transmissions < TRANSMISSIONS) {
      transmit(now);
    } else if (releasing) {
      releasing = false;
    } else {
      enter(State.DENIED, now);
    }
  }

  private void release(State next, long now) {
    enter(next, now);
    releasing = true;
    transmissions = 0;
    transmit(now);
  }

  private void transmit(long now) {
    FloorMessage message =
        releasing
            ? FloorMessage.of(MessageType.RELEASE)
            : FloorMessage.of(MessageType.REQUEST).with(FieldType.PRIORITY, call.priority() << 8);
    call.send(
        call.localTalker()
            .map(talker -> message.with(FieldType.USER_ID, talker))
            .orElse(message)
            .with(FieldType.INDICATOR, call.indicator()));
    transmissions++;
    sentAt = now;
  }

  private void enter(State next, long now) {
    state = next;
    enteredAt = now;
  }

  @Override
  public Gate gate() {
    return switch (state) {
      case GRANTED -> Gate.OPEN;
      case REQUESTING, QUEUED -> Gate.HOLD;
      case IDLE, DENIED, REVOKED -> Gate.SHUT;
    };
  }
}
