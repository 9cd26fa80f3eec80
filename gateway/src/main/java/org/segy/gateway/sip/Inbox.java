package org.segy.gateway.sip;

import java.util.Optional;
import java.util.concurrent.Semaphore;

/**
 * Takes one peer's messages from the socket threads to the loop, of which it gets a bounded share.
 */
final class Inbox {
  private static final int MAX_WAITING_OCTETS = 4 * Frame.MAX_OCTETS;
  private static final int OVERHEAD_OCTETS = 1024;

  private final PeerLink link;
  private final Semaphore room = new Semaphore(MAX_WAITING_OCTETS, true);

  Inbox(PeerLink link) {
    this.link = link;
  }

  /** Waits for room, which slows the sender down. */
  void put(Frame frame, Flow flow) throws InterruptedException {
    room.acquire(cost(frame));
    deliver(frame, flow);
  }

  /** Drops the message if there is no room: other peers share a UDP socket. */
  void offer(Frame frame, Flow flow) {
    if (room.tryAcquire(cost(frame))) {
      deliver(frame, flow);
    } else {
      link.count(Drop.OVERLOAD);
    }
  }

  private void deliver(Frame frame, Flow flow) {
    Optional<Message> message = frame.isOversized() ? Optional.empty() : Message.parse(frame);
    link.loop()
        .execute(
            () -> {
              room.release(cost(frame));
              message.ifPresentOrElse(good -> link.receive(good, flow), () -> reject(frame, flow));
            });
  }

  private void reject(Frame frame, Flow flow) {
    link.count(frame.isOversized() ? Drop.OVERSIZED : Drop.MALFORMED);
    frame
        .rejection(frame.isOversized() ? "513 Message Too Large" : "400 Bad Request")
        .ifPresent(flow::send);
  }

  private static int cost(Frame frame) {
    return frame.size() + OVERHEAD_OCTETS;
  }
}
