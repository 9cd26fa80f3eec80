package org.segy.gateway.sip;

import java.time.Duration;

/** Repeats a 2xx to an INVITE until the ACK comes (RFC 3261 13.3.1.4). */
final class PendingAck {
  private static final Duration T1 = Duration.ofMillis(500);
  private static final Duration T2 = Duration.ofSeconds(4);

  private final SipLoop loop;
  private final ServerTransaction invite;
  private final SipLoop.Timer deadline;
  private SipLoop.Timer repeat = SipLoop.Timer.NONE;

  PendingAck(SipLoop loop, ServerTransaction invite, Runnable missing) {
    this.loop = loop;
    this.invite = invite;
    this.deadline = loop.after(Jain.TRANSACTION_LIFE, missing);
    repeatAfter(T1);
  }

  boolean isMetBy(Message ack) {
    return ack.sequence() == invite.getCSeq();
  }

  void stop() {
    deadline.cancel();
    repeat.cancel();
  }

  private void repeatAfter(Duration interval) {
    Duration doubled = interval.multipliedBy(2);
    repeat =
        loop.after(
            interval,
            () -> {
              invite.resendLastResponseAsBytes();
              repeatAfter(doubled.compareTo(T2) < 0 ? doubled : T2);
            });
  }
}
