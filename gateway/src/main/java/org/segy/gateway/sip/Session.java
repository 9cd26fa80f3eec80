package org.segy.gateway.sip;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Headers;

/**
 * One INVITE dialog with a peer, from either end. It sees to ACK, CANCEL, BYE, glare and the
 * session timer, and frees its dialog however it ends. Use it on the loop only.
 */
public final class Session {
  private static final Headers ALLOW =
      Headers.of("Allow", "INVITE, ACK, CANCEL, BYE, UPDATE, OPTIONS");
  private static final Duration LONGEST_RINGING = Duration.ofMinutes(3);
  private static final Duration RETRY_WITHOUT_KEY = Duration.ofSeconds(30);

  /** Why a session ended, when neither a final refusal nor {@link #hangUp} ended it. */
  public enum Ending {
    HUNG_UP,
    CANCELLED,
    /** The peer has gone, or has forgotten the call. */
    LOST
  }

  /** What the owner of a session must handle. Nothing is called once the session has ended. */
  public interface Listener {
    /** A re-INVITE, or an UPDATE with a body. Answer it with {@link Session#respond}. */
    void renegotiated(SipRequest request);

    /** The present SDP, for a refresh by re-INVITE. */
    Body description();

    /** The peer's answer to {@link #description}, or to an offer that a 2xx of ours made. */
    void answered(Body answer);

    void ended(Ending ending);
  }

  private final PeerLink link;
  private final Listener listener;
  private final Dialog dialog;
  private final SessionTimer timer;
  private @Nullable Exchange incoming;
  private @Nullable Delivery outgoing;
  private @Nullable PendingAck pendingAck;
  private @Nullable Runnable byeAfterAck;
  private SipLoop.Timer offerDeadline = SipLoop.Timer.NONE;
  private boolean peerTakesUpdate;
  private boolean established;
  private boolean ended;

  private Session(PeerLink link, Listener listener, Function<Consumer<Exchange>, Dialog> dialogs) {
    this.link = link;
    this.listener = listener;
    this.timer =
        new SessionTimer(link.loop(), link.peer().sessionInterval(), this::refresh, this::lose);
    this.dialog = dialogs.apply(this::receive);
    dialog.onAck(this::acknowledged);
    dialog.onDoubt(this::refresh);
  }

  static Session invite(
      PeerLink link,
      SipRequest invite,
      String contactParameters,
      Listener listener,
      Consumer<SipResponse> responses) {
    Session session =
        new Session(
            link, listener, requests -> Dialog.open(link, invite, contactParameters, requests));
    session.offer("INVITE", invite.headers(), invite.body(), responses);
    return session;
  }

  static Session accept(
      PeerLink link, Exchange invite, String contactParameters, Listener listener) {
    Session session =
        new Session(link, listener, requests -> invite.acceptDialog(contactParameters, requests));
    session.incoming = invite;
    session.peerTakesUpdate = invite.request().headers().lists("Allow", "UPDATE");
    invite.transaction().onCancel(() -> session.endBy(Ending.CANCELLED));
    return session;
  }

  /** Changes the parameters of the gateway's Contact, once the peer's INVITE has been read. */
  public void useContact(String parameters) {
    dialog.useContact(parameters);
    if (incoming != null) {
      incoming.useContact(parameters);
    }
  }

  /** Answers the peer's INVITE, re-INVITE or UPDATE. A refusal of the first ends the session. */
  public void respond(SipResponse response) {
    Exchange exchange = incoming;
    if (exchange == null) {
      return;
    } else if (response.isFinal()) {
      incoming = null;
    }
    if (response.isSuccess()) {
      accept(exchange, response);
    } else {
      exchange.respond(response);
      if (response.isFinal() && !established) {
        end();
      }
    }
  }

  private void accept(Exchange exchange, SipResponse response) {
    established = true;
    exchange.respond(
        response.with(ALLOW).with(timer.restartAsServer(exchange.request().headers())));
    if (exchange.request().method().equals("INVITE")) {
      stopAwaitingAck();
      pendingAck = new PendingAck(link.loop(), exchange.transaction(), this::ackMissing);
    }
  }

  /**
   * Sends a re-INVITE.
   *
   * @param outcome takes the final response, which is 491 if another offer is under way
   */
  public void renegotiate(Headers headers, Body body, Consumer<SipResponse> outcome) {
    if (isNegotiating() || !established || ended) {
      link.loop().execute(() -> outcome.accept(SipResponse.of(491)));
    } else {
      offer("INVITE", headers, body, outcome);
    }
  }

  /** Ends the session in whatever way its state calls for. The body goes in a BYE. */
  public void hangUp(Body body) {
    if (ended) {
      return;
    }
    Runnable bye = () -> dialog.send("BYE", Headers.NONE, body, ignored -> {});
    if (pendingAck != null) {
      byeAfterAck = bye; // RFC 3261 15
    } else if (established) {
      bye.run();
    } else {
      respond(SipResponse.of(480));
    }
    end();
  }

  private boolean isNegotiating() {
    return incoming != null || outgoing != null;
  }

  private void offer(String method, Headers headers, Body body, Consumer<SipResponse> responses) {
    // A transaction waits for ever once it has had a provisional response.
    offerDeadline.cancel();
    offerDeadline =
        link.loop()
            .after(
                established ? Jain.TRANSACTION_LIFE.multipliedBy(2) : LONGEST_RINGING,
                () -> {
                  abandonOffer();
                  conclude(SipResponse.of(408), responses);
                });
    outgoing =
        dialog.deliver(
            method,
            headers.with(ALLOW).with(timer.request()),
            body,
            response -> {
              if (response.status() == 422 && timer.raise(response.headers())) {
                offer(method, headers, body, responses);
              } else if (response.isFinal()) {
                conclude(response, responses);
              } else if (!established && response.status() > 100) {
                responses.accept(response);
              }
            });
  }

  private void conclude(SipResponse response, Consumer<SipResponse> responses) {
    offerDeadline.cancel();
    outgoing = null;
    if (response.isSuccess()) {
      peerTakesUpdate |= !established && response.headers().lists("Allow", "UPDATE");
      established = true;
      timer.restartAsClient(response.headers());
    } else if (!established) {
      end();
    } else if (response.status() == 408 || response.status() == 481) {
      lose(); // RFC 3261 12.2.1.2
      return;
    }
    responses.accept(response);
  }

  /** Asks the peer now whether it still knows the call, and ends as {@code LOST} if not. */
  public void refresh() {
    if (ended || !established) {
      return;
    } else if (isNegotiating()) {
      refreshSoon();
    } else if (peerTakesUpdate) {
      offer("UPDATE", Headers.NONE, Body.NONE, this::refreshed);
    } else {
      offer("INVITE", Headers.NONE, listener.description(), this::refreshed);
    }
  }

  private void refreshed(SipResponse response) {
    int status = response.status();
    if (response.isSuccess()) {
      if (!response.body().isEmpty()) {
        listener.answered(response.body());
      }
    } else if (status == 491 || response.headers().first("Retry-After").isPresent()) {
      refreshSoon();
    } else if (peerTakesUpdate && (status == 405 || status == 501)) {
      peerTakesUpdate = false;
      refresh();
    } else if (status != 503) {
      timer.restartAsClient(Headers.NONE); // It refused, so it is alive and knows the call.
    } else if (link.canConnect()) {
      lose();
    } else {
      timer.refreshAfter(RETRY_WITHOUT_KEY); // A call outlives the loss of the HSM.
    }
  }

  /** The random wait of RFC 3261 14.1. */
  private void refreshSoon() {
    timer.refreshAfter(Duration.ofMillis(ThreadLocalRandom.current().nextInt(2100, 4000)));
  }

  private void receive(Exchange exchange) {
    String method = exchange.request().method();
    if (method.equals("BYE")) {
      exchange.respond(SipResponse.of(200));
      byeAfterAck = null;
      stopAwaitingAck();
      endBy(established ? Ending.HUNG_UP : Ending.CANCELLED);
    } else if (ended) {
      exchange.respond(SipResponse.of(481));
    } else if (method.equals("INVITE") || method.equals("UPDATE")) {
      receiveOffer(exchange);
    } else {
      exchange.respond(SipResponse.of(method.equals("OPTIONS") ? 200 : 405).with(ALLOW));
    }
  }

  private void receiveOffer(Exchange exchange) {
    SipRequest request = exchange.request();
    if (established && request.method().equals("UPDATE") && request.body().isEmpty()) {
      accept(exchange, SipResponse.of(200));
    } else if (outgoing != null) {
      exchange.respond(SipResponse.of(491));
    } else if (incoming != null) {
      exchange.respond(SipResponse.of(500).with(Headers.of("Retry-After", "2"))); // RFC 3261 14.2
    } else {
      incoming = exchange;
      listener.renegotiated(request);
    }
  }

  private void acknowledged(Message ack) {
    if (pendingAck != null && pendingAck.isMetBy(ack)) {
      stopAwaitingAck();
      if (!ended && !ack.body().isEmpty()) {
        listener.answered(ack.body());
      }
    }
  }

  private void ackMissing() {
    stopAwaitingAck();
    lose();
  }

  private void stopAwaitingAck() {
    if (pendingAck != null) {
      pendingAck.stop();
      pendingAck = null;
    }
    if (byeAfterAck != null) {
      byeAfterAck.run();
      byeAfterAck = null;
    }
    if (ended) {
      dialog.close();
    }
  }

  private void lose() {
    if (!ended) {
      hangUp(Body.NONE);
      listener.ended(Ending.LOST);
    }
  }

  private void endBy(Ending ending) {
    if (!ended) {
      end();
      listener.ended(ending);
    }
  }

  private void end() {
    ended = true;
    timer.stop();
    if (incoming != null) {
      incoming.respond(SipResponse.of(487));
      incoming = null;
    }
    abandonOffer();
    if (pendingAck == null) {
      dialog.close();
    }
  }

  private void abandonOffer() {
    offerDeadline.cancel();
    if (outgoing != null) {
      outgoing.abandon();
      outgoing = null;
    }
  }
}
