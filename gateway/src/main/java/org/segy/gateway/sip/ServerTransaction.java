package org.segy.gateway.sip;

import gov.nist.javax.sip.header.Via;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.stack.SIPServerTransactionImpl;
import java.io.IOException;
import java.text.ParseException;
import java.time.Duration;
import javax.sip.TransactionState;

/**
 * JAIN-SIP's server transaction, made to answer where the request came from, whatever its Via says.
 */
final class ServerTransaction extends SIPServerTransactionImpl {
  private static final long serialVersionUID = 1L;

  private final transient PeerLink link;
  private final transient Flow flow;
  private final String key;
  private final String toTag;
  private transient Runnable onCancel = () -> {};
  private transient SipLoop.Timer remembered = SipLoop.Timer.NONE;
  private byte[] lastSent = new byte[0];

  ServerTransaction(PeerLink link, Message request, Flow flow) {
    super(link.jain(), new JainChannel(link.jain(), flow.local().transport(), flow::send));
    this.link = link;
    this.flow = flow;
    this.key = key(request, request.method());
    this.toTag = request.toTag().isEmpty() ? Draft.token() : request.toTag();
    setRequestInterface((repeat, channel) -> {});
    receive(request);
  }

  /** What a request has in common with its repeats, its ACK and its CANCEL (RFC 3261 17.2.3). */
  static String key(Message request, String method) {
    Via via = request.core().getTopmostVia();
    return String.join(
        " ",
        method,
        via.getBranch(),
        via.getSentBy().toString(),
        request.callId(),
        "" + request.sequence());
  }

  /** Takes the request, a repeat of it, or the ACK of a refusal. */
  void receive(Message request) {
    processRequest((SIPRequest) request.core(), getMessageChannel());
  }

  String toTag() {
    return toTag;
  }

  Flow flow() {
    return flow;
  }

  void onCancel(Runnable task) {
    onCancel = task;
  }

  void cancel() {
    onCancel.run();
  }

  void respond(SipResponse response, String tag) {
    SIPResponse core = getOriginalRequest().createResponse(response.status());
    try {
      if (response.status() > 100) {
        core.getTo().setTag(tag);
      }
      sendMessage(Message.complete(core, response.headers(), response.body()));
    } catch (IOException | ParseException e) {
      throw new IllegalStateException("cannot answer a request that was parsed", e);
    }
    if (response.isFinal()) {
      onCancel = () -> {};
      boolean mayRepeat = isInviteTransaction() || !isReliable();
      remembered =
          link.loop().after(mayRepeat ? Jain.TRANSACTION_LIFE : Duration.ZERO, this::forget);
      if (!response.isSuccess()) {
        link.noteRefusal(key, this);
      }
    }
  }

  /** A repeat of the request then counts as a new one. */
  void forget() {
    remembered.cancel();
    setState(TransactionState._TERMINATED);
    link.forget(key);
  }

  @Override
  protected void sendResponse(SIPResponse response) {
    lastSent = response.encodeAsBytes(getTransport());
    resendLastResponseAsBytes();
  }

  @Override
  public void resendLastResponseAsBytes() {
    if (lastSent.length > 0) {
      link.addresses().orSuccessor(flow).send(lastSent);
    }
  }
}
