package org.segy.gateway.sip;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Headers;

/**
 * A dialog with one peer (RFC 3261 12). Whoever makes one closes it. Use it on the loop only.
 *
 * <p>The peer's Contact and Record-Route go into our requests, but never choose their next hop:
 * that is the flow that the dialog last used, or else one of the peer's configured addresses.
 */
public final class Dialog {
  private static final Set<String> TARGET_REFRESHES =
      Set.of("INVITE", "UPDATE", "SUBSCRIBE", "NOTIFY");

  private final PeerLink link;
  private final String callId;
  private final String localTag;
  private final String localUri;
  private final String remoteUri;
  private String contactParameters;
  private final Consumer<Exchange> requests;
  private Consumer<Message> acks = ack -> {};
  private Runnable onDoubt = () -> {};
  private String remoteTag = "";
  private String target;
  private List<String> routes = List.of();
  private Optional<Flow> flow = Optional.empty();
  private boolean confirmed;
  private long localSequence;
  private long remoteSequence = -1;

  private Dialog(
      PeerLink link,
      String callId,
      String localTag,
      SipRequest outbound,
      String contactParameters,
      Consumer<Exchange> requests) {
    this.link = link;
    this.callId = callId;
    this.localTag = localTag;
    this.localUri = outbound.from();
    this.remoteUri = outbound.to();
    this.target = outbound.uri();
    this.contactParameters = contactParameters;
    this.requests = requests;
  }

  /** It exists before its first request is sent, so that a NOTIFY can overtake the 200. */
  static Dialog open(
      PeerLink link, SipRequest first, String contactParameters, Consumer<Exchange> requests) {
    return new Dialog(link, Draft.token(), Draft.token(), first, contactParameters, requests)
        .register();
  }

  static Dialog accept(
      PeerLink link, Exchange first, String contactParameters, Consumer<Exchange> requests) {
    SipRequest inbound = first.request();
    SipRequest outbound =
        new SipRequest(
            inbound.method(),
            inbound.from(),
            inbound.to(),
            inbound.from(),
            Headers.NONE,
            Body.NONE);
    String tag = first.transaction().toTag();
    Dialog dialog =
        new Dialog(link, first.message().callId(), tag, outbound, contactParameters, requests);
    dialog.confirmBy(first.message());
    dialog.follow(first);
    return dialog.register();
  }

  private Dialog register() {
    link.dialogs().put(key(callId, localTag), this);
    return this;
  }

  static String key(String callId, String localTag) {
    return callId + " " + localTag;
  }

  /** The route set that a response gives the sender of the request. */
  static List<String> routesTo(Message response) {
    List<String> routes = new ArrayList<>(response.headers().items("Record-Route"));
    Collections.reverse(routes);
    return routes;
  }

  void useContact(String parameters) {
    contactParameters = parameters;
  }

  public String peer() {
    return link.name();
  }

  /** No other dialog, of any process, has the same. */
  public String id() {
    return localTag;
  }

  public DialogRemains remains() {
    return new DialogRemains(
        callId, localTag, remoteTag, localUri, remoteUri, target, contactParameters, routes);
  }

  /**
   * Sends a request in the dialog.
   *
   * @param outcome takes the final response; 408 or 503 if the peer cannot be reached
   */
  public void send(String method, Headers headers, Body body, Consumer<SipResponse> outcome) {
    deliver(
        method,
        headers,
        body,
        response -> {
          if (response.isFinal()) {
            outcome.accept(response);
          }
        });
  }

  /** Forgets the dialog: the peer's further requests get 481. Those already sent still complete. */
  public void close() {
    link.dialogs().remove(key(callId, localTag), this);
  }

  Delivery deliver(String method, Headers headers, Body body, Consumer<SipResponse> responses) {
    boolean refreshes = TARGET_REFRESHES.contains(method);
    Draft draft =
        new Draft(
            new SipRequest(method, target, localUri, remoteUri, headers, body),
            callId,
            localTag,
            remoteTag,
            ++localSequence,
            routes,
            refreshes ? Optional.of(contactParameters) : Optional.empty());
    return Delivery.start(
        link,
        draft,
        flow,
        new ClientTransaction.Listener() {
          @Override
          public void response(Message response, Flow used) {
            if (refreshes && response.status() / 100 == 2) {
              learn(response, used);
            }
            responses.accept(response.toResponse());
          }

          @Override
          public void failed(int status, Flow used) {
            responses.accept(SipResponse.of(status));
          }
        });
  }

  private void learn(Message answer, Flow used) {
    if (!confirmed) {
      confirmed = true;
      remoteTag = answer.toTag();
      routes = routesTo(answer);
    }
    if (remoteTag.equals(answer.toTag())) {
      target = answer.contact().orElse(target);
      flow = Optional.of(used);
    }
  }

  private void confirmBy(Message request) {
    confirmed = true;
    remoteTag = request.fromTag();
    routes = request.headers().items("Record-Route");
  }

  private void follow(Exchange exchange) {
    remoteSequence = exchange.message().sequence();
    flow = Optional.of(exchange.transaction().flow().ofDialog());
    if (TARGET_REFRESHES.contains(exchange.request().method())) {
      target = exchange.message().contact().orElse(target);
      exchange.useContact(contactParameters);
    }
  }

  void receive(Exchange exchange) {
    Message request = exchange.message();
    if (!confirmed && request.method().equals("NOTIFY")) {
      confirmBy(request); // RFC 6665 4.1.2.4
    }
    if (!confirmed) {
      // A 481 would end the call that is still ringing.
      exchange.respond(SipResponse.of(500).with(Headers.of("Retry-After", "2")));
    } else if (!request.fromTag().equals(remoteTag)) {
      exchange.respond(SipResponse.of(481));
    } else if (request.sequence() <= remoteSequence) {
      exchange.respond(SipResponse.of(500));
    } else {
      follow(exchange);
      requests.accept(exchange);
    }
  }

  void receiveAck(Message ack) {
    if (ack.fromTag().equals(remoteTag)) {
      acks.accept(ack);
    }
  }

  void onAck(Consumer<Message> listener) {
    acks = listener;
  }

  /** The task runs when the host at the other end has stopped answering probes. */
  public void onDoubt(Runnable task) {
    onDoubt = task;
  }

  void doubt(SipAddress silent) {
    // A connection that the peer opened can come from a host that is not among its addresses.
    boolean affected = flow.filter(used -> used.remote().host().equals(silent.host())).isPresent();
    if (affected || link.addresses().countUp() == 0) {
      onDoubt.run();
    }
  }

  /** Gives up its flow if that is no longer the peer's. */
  void leave(Predicate<Flow> ruledOut) {
    if (flow.filter(ruledOut).isPresent()) {
      flow = Optional.empty();
      onDoubt.run();
    }
  }
}
