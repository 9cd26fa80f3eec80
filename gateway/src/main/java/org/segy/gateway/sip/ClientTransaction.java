package org.segy.gateway.sip;

import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.SIPClientTransaction;
import gov.nist.javax.sip.stack.SIPDialog;
import gov.nist.javax.sip.stack.ServerResponseInterface;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import javax.sip.SipException;
import javax.sip.TransactionState;
import org.jspecify.annotations.Nullable;

/**
 * One request on one flow. It acknowledges each 2xx to an INVITE, and hangs up on any that nobody
 * is waiting for, so no race with a CANCEL, a fork or a fail-over leaves a call open at the peer.
 */
final class ClientTransaction {
  private static final int MAX_FORKS = 16;

  /** Hears of provisional responses, and then of one final response or one failure. */
  interface Listener {
    Listener NONE =
        new Listener() {
          @Override
          public void response(Message response, Flow flow) {}

          @Override
          public void failed(int status, Flow flow) {}
        };

    void response(Message response, Flow flow);

    /** 408 for silence, 503 for a flow that failed, 400 for a request that cannot be written. */
    void failed(int status, Flow flow);
  }

  private final PeerLink link;
  private final Flow flow;
  private final Draft draft;
  private final JainChannel channel;
  private final Set<String> answeredTags = new HashSet<>();
  private Listener listener;
  private @Nullable SIPClientTransaction jain;
  private SipLoop.Timer silence = SipLoop.Timer.NONE;
  private SipLoop.Timer closure = SipLoop.Timer.NONE;
  private boolean proceeding;
  private boolean abandoned;
  private boolean cancelled;
  private boolean finished;

  ClientTransaction(PeerLink link, Flow flow, Draft draft, Listener listener) {
    this.link = link;
    this.flow = flow;
    this.draft = draft;
    this.listener = listener;
    this.channel = new JainChannel(link.jain(), flow.local().transport(), this::write);
  }

  /**
   * Sends the request. The listener is never called before this returns.
   *
   * @param patience how long the peer may stay wholly silent
   */
  void start(Duration patience) {
    Optional<SIPRequest> request = draft.toJain(flow.local());
    if (request.isEmpty()) {
      link.loop().execute(() -> fail(400));
      return;
    }
    silence = link.loop().after(patience, () -> fail(408));
    closure = flow.whenClosed(() -> fail(503));
    send(request.get());
  }

  private void send(SIPRequest request) {
    SIPClientTransaction transaction = link.jain().createClientTransaction(request, channel);
    jain = transaction;
    transaction.setResponseInterface(new Responses());
    transaction.addEventListener(timeout -> fail(408));
    link.clients().put(key(transaction.getBranch(), request.getMethod()), this);
    try {
      transaction.sendMessage(request);
    } catch (IOException e) {
      throw new UncheckedIOException("a JainChannel never fails", e);
    }
  }

  static String key(@Nullable String branch, String method) {
    return branch + " " + method;
  }

  private void write(byte[] message) {
    if (!(proceeding ? link.addresses().orSuccessor(flow) : flow).send(message)) {
      link.loop().execute(() -> fail(503));
    }
  }

  void receive(Message response) {
    proceed();
    if (isInvite() && response.status() / 100 == 2) {
      acknowledge(response);
    }
    if (jain != null) {
      response.core().setApplicationData(response);
      jain.processResponse((SIPResponse) response.core(), channel);
    }
  }

  private void proceed() {
    silence.cancel();
    closure.cancel();
    proceeding = true;
  }

  private void deliver(Message response) {
    Listener waiting = listener;
    if (response.status() >= 200) {
      finish();
    } else if (abandoned) {
      sendCancel();
    }
    waiting.response(response, flow);
  }

  private void acknowledge(Message answer) {
    Flow path = link.addresses().orSuccessor(flow);
    draft
        .following(answer, "ACK", draft.sequence())
        .toJain(path.local())
        .ifPresent(ack -> path.send(ack.encodeAsBytes(path.local().transport().name())));
    boolean isNew = answeredTags.size() < MAX_FORKS && answeredTags.add(answer.toTag());
    if (isNew && draft.toTag().isEmpty() && (abandoned || finished)) {
      Draft bye = draft.following(answer, "BYE", draft.sequence() + 1);
      new ClientTransaction(link, path, bye, Listener.NONE).start(Jain.TRANSACTION_LIFE);
    }
  }

  /** Stops listening. An INVITE is cancelled as soon as RFC 3261 9.1 allows. */
  void abandon() {
    listener = Listener.NONE;
    if (abandoned || finished) {
      return;
    }
    abandoned = true;
    link.loop().after(Jain.TRANSACTION_LIFE, this::stop);
    if (proceeding) {
      sendCancel();
    }
  }

  private void sendCancel() {
    if (jain == null || !isInvite() || cancelled) {
      return;
    }
    cancelled = true;
    try {
      SIPRequest cancel = (SIPRequest) jain.createCancel();
      new ClientTransaction(link, link.addresses().orSuccessor(flow), draft, Listener.NONE)
          .send(cancel);
    } catch (SipException e) {
      throw new IllegalStateException("an INVITE can always be cancelled", e);
    }
  }

  private void fail(int status) {
    Listener waiting = listener;
    if (isInvite()) {
      abandon(); // The peer may yet answer.
    } else {
      stop();
    }
    waiting.failed(status, flow);
  }

  /** The peer has been removed, so there is no answer to wait for. */
  void cutOff() {
    Listener waiting = listener;
    stop();
    waiting.failed(503, flow);
  }

  private void stop() {
    if (!finished && jain != null) {
      jain.setState(TransactionState._TERMINATED);
    }
    finish();
  }

  private void finish() {
    listener = Listener.NONE;
    silence.cancel();
    closure.cancel();
    if (!finished && jain != null) {
      String key = key(jain.getBranch(), jain.getMethod());
      // The final response to an INVITE comes again until the peer has our ACK.
      Duration linger = isInvite() ? Jain.TRANSACTION_LIFE : Duration.ZERO;
      link.loop().after(linger, () -> link.clients().remove(key));
    }
    finished = true;
  }

  private boolean isInvite() {
    return jain != null && jain.isInviteTransaction();
  }

  /** Takes the responses that JAIN-SIP has not absorbed as repeats. */
  private final class Responses implements ServerResponseInterface {
    @Override
    public void processResponse(SIPResponse response, MessageChannel from, SIPDialog dialog) {
      processResponse(response, from);
    }

    @Override
    public void processResponse(SIPResponse response, MessageChannel from) {
      Message message = (Message) response.getApplicationData();
      response.setApplicationData(null); // JAIN-SIP keeps the response, but need not keep its body.
      deliver(message);
    }
  }
}
