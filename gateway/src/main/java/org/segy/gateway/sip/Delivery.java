package org.segy.gateway.sip;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Sends a request to a peer, trying its next address when one fails (RFC 3263 4.3). */
final class Delivery implements ClientTransaction.Listener {
  /** A live server answers an INVITE with 100 at once, and a caller will not wait for 32 s. */
  private static final Duration INVITE_PATIENCE = Duration.ofSeconds(4);

  private final PeerLink link;
  private final Draft draft;
  private final ClientTransaction.Listener listener;
  private final Deque<SipAddress> untried;
  private @Nullable ClientTransaction attempt;

  private Delivery(
      PeerLink link, Draft draft, Optional<Flow> used, ClientTransaction.Listener listener) {
    this.link = link;
    this.draft = draft;
    this.listener = listener;
    this.untried = new ArrayDeque<>(link.addresses().inOrder(used));
  }

  /**
   * @param used the flow of the request's dialog, which is tried first
   */
  static Delivery start(
      PeerLink link, Draft draft, Optional<Flow> used, ClientTransaction.Listener listener) {
    Delivery delivery = new Delivery(link, draft, used, listener);
    used.filter(flow -> flow.isOpen() && !link.addresses().isDown(flow.remote()))
        .ifPresentOrElse(delivery::sendOn, delivery::sendToNext);
    return delivery;
  }

  void abandon() {
    if (attempt != null) {
      attempt.abandon();
    }
  }

  private void sendToNext() {
    sendOn(link.addresses().flowTo(untried.remove()));
  }

  private void sendOn(Flow flow) {
    untried.remove(flow.remote());
    boolean hurried =
        draft.request().method().equals("INVITE") && isInitial() && !untried.isEmpty();
    attempt = new ClientTransaction(link, flow, draft, this);
    attempt.start(hurried ? INVITE_PATIENCE : Jain.TRANSACTION_LIFE);
  }

  @Override
  public void response(Message response, Flow flow) {
    if (response.status() == 503 && isInitial() && !untried.isEmpty()) {
      sendToNext();
    } else {
      link.addresses().report(flow.remote(), true);
      listener.response(response, flow);
    }
  }

  @Override
  public void failed(int status, Flow flow) {
    boolean unwritable = status == 400;
    if (!unwritable) {
      link.addresses().report(flow.remote(), false);
    }
    if (unwritable || untried.isEmpty()) {
      listener.failed(status, flow);
    } else {
      sendToNext();
    }
  }

  private boolean isInitial() {
    return draft.toTag().isEmpty();
  }
}
