package org.segy.gateway.media.floor;

import java.util.Optional;

/** Arbitrates between a remote floor participant and the local talker (TS 24.380 6.3.4). */
public final class FloorServer implements FloorAgent {
  /** T1: a remote talker who sends nothing for this long has gone. */
  static final long END_OF_SPEECH_MILLIS = 4000;

  /** T2: the longest that a talker can keep others off the floor. */
  static final long TALK_LIMIT_MILLIS = 60_000;

  /** The last packets of a burst may arrive after its Floor Release. */
  static final long GRACE_MILLIS = 500;

  private static final int SOURCE_CONTROLLING = 2;
  private static final int DENY_ANOTHER_HAS_PERMISSION = 1;
  private static final int DENY_RECEIVE_ONLY = 5;
  private static final int REVOKE_BURST_TOO_LONG = 2;
  private static final int REVOKE_PRE_EMPTED = 4;

  private enum Holder {
    NOBODY,
    LOCAL,
    REMOTE
  }

  private final Call call;
  private final boolean implicitRequest;
  private Holder holder = Holder.NOBODY;
  private FloorMessage grantedRequest = FloorMessage.of(MessageType.REQUEST);
  private long heldSince;
  private long heardAt;
  private long graceUntil = Long.MIN_VALUE;
  private int sequenceNumber;

  /** With {@code implicitRequest}, the remote party asked for the floor in its SDP. */
  public FloorServer(Call call, boolean implicitRequest) {
    this.call = call;
    this.implicitRequest = implicitRequest;
  }

  /** The answer to a request from a user who may only listen. */
  public static FloorMessage denyReceiveOnly(FloorMessage request) {
    return rejection(MessageType.DENY, DENY_RECEIVE_ONLY, request);
  }

  @Override
  public void start(long now) {
    if (implicitRequest) {
      request(FloorMessage.of(MessageType.REQUEST), now);
    }
    if (holder == Holder.NOBODY) {
      announce();
    }
  }

  @Override
  public void receive(FloorMessage message, long now) {
    if (message.wantsAck()) {
      call.send(message.ack(SOURCE_CONTROLLING));
    }
    switch (message.type()) {
      case REQUEST -> request(message, now);
      case RELEASE -> release(message, now);
      default -> {}
    }
  }

  private void request(FloorMessage request, long now) {
    if (!call.mayTalk(userOf(request))) {
      call.send(denyReceiveOnly(request));
    } else if (isFromHolder(request)) {
      grantedRequest = request;
      sendGranted();
    } else if (holder == Holder.NOBODY || preEmpts(request, now)) {
      if (holder == Holder.REMOTE) {
        reject(MessageType.REVOKE, REVOKE_PRE_EMPTED, grantedRequest);
      }
      give(Holder.REMOTE, now);
      grantedRequest = request;
      call.remoteTalker(userOf(request));
      sendGranted();
    } else {
      reject(MessageType.DENY, DENY_ANOTHER_HAS_PERMISSION, request);
    }
  }

  private boolean preEmpts(FloorMessage request, long now) {
    if (holder == Holder.REMOTE) {
      return Indicator.urgency(request.indicator()) > Indicator.urgency(grantedRequest.indicator());
    }
    // The local talker cannot be told to stop, and may be no more than noise on an open line.
    return Indicator.urgency(request.indicator()) > 0 || now - heldSince >= TALK_LIMIT_MILLIS;
  }

  private void release(FloorMessage release, long now) {
    if (isFromHolder(release)) {
      free(now);
    } else if (holder != Holder.REMOTE) {
      announce();
    }
  }

  /** A message that names no user, or follows a request that named none, is the holder's. */
  private boolean isFromHolder(FloorMessage message) {
    Optional<String> user = userOf(message);
    Optional<String> holding = userOf(grantedRequest);
    return holder == Holder.REMOTE && (user.isEmpty() || holding.isEmpty() || user.equals(holding));
  }

  @Override
  public void localSpeech(long now) {
    if (holder == Holder.NOBODY) {
      give(Holder.LOCAL, now);
      announce();
    } else if (holder == Holder.LOCAL) {
      heardAt = now;
    }
  }

  @Override
  public boolean remoteSpeech(long now) {
    if (holder == Holder.REMOTE) {
      heardAt = now;
      return true;
    }
    return now < graceUntil;
  }

  @Override
  public void tick(long now) {
    if (holder == Holder.REMOTE && now - heldSince >= TALK_LIMIT_MILLIS) {
      reject(MessageType.REVOKE, REVOKE_BURST_TOO_LONG, grantedRequest);
      free(now);
    } else if (holder != Holder.NOBODY
        && now - heardAt >= (holder == Holder.LOCAL ? HANG_MILLIS : END_OF_SPEECH_MILLIS)) {
      free(now);
    }
  }

  @Override
  public Gate gate() {
    return holder == Holder.LOCAL ? Gate.OPEN : Gate.SHUT;
  }

  private void give(Holder next, long now) {
    holder = next;
    heldSince = now;
    heardAt = now;
  }

  private void free(long now) {
    if (holder == Holder.REMOTE) {
      graceUntil = now + GRACE_MILLIS;
    }
    holder = Holder.NOBODY;
    announce();
  }

  /** Sends Floor Idle, or Floor Taken for the local talker. */
  private void announce() {
    FloorMessage message = holder == Holder.LOCAL ? taken() : FloorMessage.of(MessageType.IDLE);
    call.send(
        message
            .with(FieldType.SEQUENCE_NUMBER, ++sequenceNumber)
            .with(FieldType.INDICATOR, call.indicator()));
  }

  private FloorMessage taken() {
    FloorMessage taken = FloorMessage.of(MessageType.TAKEN);
    return call.localTalker()
        .map(talker -> taken.with(FieldType.GRANTED_PARTY, talker))
        .orElse(taken)
        .with(FieldType.PERMISSION_TO_REQUEST, 1)
        .withSpeechSsrc(call.localSsrc());
  }

  private void sendGranted() {
    int asked = grantedRequest.number(FieldType.PRIORITY).orElse(0) >> 8;
    int urgency = Indicator.urgency(grantedRequest.indicator());
    int indicator = urgency == 0 ? call.indicator() : (call.indicator() & ~Indicator.NORMAL);
    call.send(
        FloorMessage.of(MessageType.GRANTED)
            .with(FieldType.DURATION, (int) (TALK_LIMIT_MILLIS / 1000))
            .with(FieldType.PRIORITY, Math.min(asked, call.priority()) << 8)
            .answering(grantedRequest)
            .with(FieldType.INDICATOR, indicator | urgency));
  }

  private void reject(MessageType type, int cause, FloorMessage request) {
    call.send(rejection(type, cause, request).with(FieldType.INDICATOR, call.indicator()));
  }

  private static FloorMessage rejection(MessageType type, int cause, FloorMessage request) {
    return FloorMessage.of(type).with(FieldType.REJECT_CAUSE, cause).answering(request);
  }

  private static Optional<String> userOf(FloorMessage message) {
    return message.text(FieldType.USER_ID);
  }
}
