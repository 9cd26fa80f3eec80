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
    deliver(frame, read(frame), flow);
  }

  /** Drops the message if there is no room: other peers share a UDP socket. */
  void offer(Frame frame, Flow flow) {
    if (hasRoomFor(frame)) {
      deliver(frame, read(frame), flow);
    }
  }

  /** The same for one that has been read. False if it was dropped. */
  boolean offer(Frame frame, Message message, Flow flow) {
    boolean taken = hasRoomFor(frame);
    if (taken) {
      deliver(frame, Optional.of(message), flow);
    }
    return taken;
  }

  private boolean hasRoomFor(Frame frame) {
    boolean taken = room.tryAcquire(cost(frame));
    if (!taken) {
      link.count(Drop.OVERLOAD);
    }
    return taken;
  }

  static Optional<Message> read(Frame frame) {
    return frame.isOversized() ? Optional.empty() : Message.parse(frame);
  }

  private void deliver(Frame frame, Optional<Message> message, Flow flow) {
    link.loop()
        .execute(
            () -> {
              room.release(cost(frame));
              message.ifPresentOrElse(
                  good -> link.receive(good, flow), () -> reject(frame, flow, link));
            });
  }

  static void reject(Frame frame, Flow flow, Connection.Owner sender) {
    sender.count(frame.isOversized() ? Drop.OVERSIZED : Drop.MALFORMED);
    frame
        .rejection(frame.isOversized() ? "513 Message Too Large" : "400 Bad Request")
        .ifPresent(flow::send);
  }

  private static int cost(Frame frame) {
    return frame.size() + OVERHEAD_OCTETS;
  }
}
