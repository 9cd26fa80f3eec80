package org.segy.gateway.sip;

import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.segy.gateway.signalling.Headers;

/**
 * The gateway's SIP user agent: {@link #bind}, {@link #handle} each method, then {@link #start}.
 *
 * <p>From then on every callback runs on the {@link #loop}, and requests must be sent from it. No
 * callback runs before the method that was given it has returned.
 */
public final class SipEndpoint implements AutoCloseable {
  private static final long CLOSING_MILLIS = 1000;

  private final SipLoop loop;
  private final Network network;
  private final PeerLink.Shared shared;

  /** A removed peer keeps its link, cut off, so that what is still sent to it fails cleanly. */
  private final Map<String, PeerLink> links = new ConcurrentHashMap<>();

  private final Map<String, Consumer<Exchange>> handlers = new LinkedHashMap<>();
  private volatile boolean draining;

  private SipEndpoint(SipLoop loop, List<SipPeer> peers, SipTls tls, MeterRegistry meters) {
    this.loop = loop;
    this.network = new Network(links.values(), loop, tls, meters);
    this.shared = new PeerLink.Shared(loop, new Jain(loop), network, tls, meters, this::dispatch);
    peers.forEach(peer -> links.put(peer.name(), new PeerLink(peer, shared)));
  }

  /**
   * Takes the ports, but reads nothing yet.
   *
   * @param peers each address of each must have a {@link SipPeer#localEnd}
   */
  public static SipEndpoint bind(
      SipLoop loop,
      List<SipAddress> listeners,
      List<SipPeer> peers,
      SipTls tls,
      MeterRegistry meters)
      throws IOException {
    SipEndpoint endpoint = new SipEndpoint(loop, peers, tls, meters);
    try {
      for (SipAddress listener : listeners) {
        endpoint.network.bind(listener);
      }
      endpoint.bindFor(peers);
      return endpoint;
    } catch (IOException e) {
      endpoint.close();
      throw e;
    }
  }

  /** Takes any port that the peers need and that is not yet bound. It may follow {@link #start}. */
  public void bindFor(List<SipPeer> peers) throws IOException {
    for (SipPeer peer : peers) {
      for (SipAddress remote : peer.addresses()) {
        network.bind(peer.localEnd(remote, listening()).orElseThrow());
      }
    }
  }

  /**
   * Takes up new peers, after {@link #bindFor}, and cuts off those that have gone. On the loop
   * only.
   *
   * @param distrusted those whose open TLS connections may no longer be theirs
   */
  public void follow(List<SipPeer> peers, Set<String> distrusted) {
    network.dispatcher().review();
    Set<String> names = peers.stream().map(SipPeer::name).collect(Collectors.toSet());
    links.values().stream().filter(link -> !names.contains(link.name())).forEach(PeerLink::cutOff);
    for (SipPeer peer : peers) {
      PeerLink link = links.get(peer.name());
      if (link == null || link.isCutOff()) {
        link = new PeerLink(peer, shared);
        links.put(peer.name(), link);
        link.addresses().startProbing();
      } else {
        link.follow(peer, distrusted.contains(peer.name()));
      }
    }
  }

  /** Names the handler of a method's requests outside a dialog. It must answer each one. */
  public void handle(String method, Consumer<Exchange> handler) {
    if (handlers.putIfAbsent(method, handler) != null) {
      throw new IllegalStateException(method + " already has a handler");
    }
  }

  public void start() {
    loop.execute(() -> links.values().forEach(link -> link.addresses().startProbing()));
    network.start();
  }

  /** Says when a dispatcher's probes are answered with 200. The condition must not block. */
  public void readyWhen(BooleanSupplier condition) {
    network.dispatcher().readyWhen(condition);
  }

  /** Answers peers' probes with 503 from now on, so that they turn to another node. */
  public void drain() {
    draining = true;
  }

  public SipLoop loop() {
    return loop;
  }

  /** The addresses that are bound, with their real ports. */
  public List<SipAddress> listening() {
    return network.listening();
  }

  /**
   * Sends a request that makes no dialog, such as MESSAGE or PUBLISH.
   *
   * @param outcome takes the final response; 408 or 503 if none of the peer's addresses answers
   */
  public void send(String peer, SipRequest request, Consumer<SipResponse> outcome) {
    send(peer, Draft.outsideDialog(request), outcome);
  }

  /** Sends the last request of a dialog that another process had. */
  public void sendLast(
      String peer,
      DialogRemains dialog,
      String method,
      Headers headers,
      Consumer<SipResponse> outcome) {
    send(peer, dialog.last(method, headers), outcome);
  }

  private void send(String peer, Draft draft, Consumer<SipResponse> outcome) {
    Delivery.start(
        link(peer),
        draft,
        Optional.empty(),
        new ClientTransaction.Listener() {
          @Override
          public void response(Message response, Flow flow) {
            if (response.status() >= 200) {
              outcome.accept(response.toResponse());
            }
          }

          @Override
          public void failed(int status, Flow flow) {
            outcome.accept(SipResponse.of(status));
          }
        });
  }

  /**
   * Sends a SUBSCRIBE. The caller closes the dialog, even if the subscription is refused.
   *
   * @param contactParameters feature tags, each after a semicolon
   * @param requests takes each NOTIFY, of which the first may come before the outcome
   */
  public Dialog subscribe(
      String peer,
      SipRequest request,
      String contactParameters,
      Consumer<Exchange> requests,
      Consumer<SipResponse> outcome) {
    Dialog dialog = Dialog.open(link(peer), request, contactParameters, requests);
    dialog.send(request.method(), request.headers(), request.body(), outcome);
    return dialog;
  }

  /**
   * Sends an INVITE that holds an offer.
   *
   * @param responses takes provisional responses and then the final one, unless the session is hung
   *     up first. A refusal ends the session.
   */
  public Session invite(
      String peer,
      SipRequest invite,
      String contactParameters,
      Session.Listener listener,
      Consumer<SipResponse> responses) {
    return Session.invite(link(peer), invite, contactParameters, listener, responses);
  }

  private PeerLink link(String peer) {
    return Optional.ofNullable(links.get(peer))
        .orElseThrow(() -> new IllegalArgumentException(peer + " has no SIP address"));
  }

  private void dispatch(Exchange exchange) {
    SipRequest request = exchange.request();
    Consumer<Exchange> handler = handlers.get(request.method());
    if (handler == null) {
      int status =
          switch (request.method()) {
            case "OPTIONS" -> draining ? 503 : 200;
            case "BYE", "UPDATE", "NOTIFY" -> 481;
            default -> 405;
          };
      Set<String> allowed = new TreeSet<>(Set.of("ACK", "BYE", "CANCEL", "OPTIONS", "UPDATE"));
      allowed.addAll(handlers.keySet());
      exchange.respond(
          SipResponse.of(status).with(Headers.of("Allow", String.join(", ", allowed))));
    } else if (request.hopsLeft() == 0) {
      exchange.respond(SipResponse.of(483));
    } else {
      handler.accept(exchange);
    }
  }

  /** Gives the loop and the connections a moment to send what they hold, such as BYEs. */
  @Override
  public void close() {
    CountDownLatch idle = new CountDownLatch(1);
    loop.execute(idle::countDown);
    try {
      idle.await(CLOSING_MILLIS, TimeUnit.MILLISECONDS);
      network.close();
      loop.stop();
      long deadline = System.nanoTime() / 1_000_000 + CLOSING_MILLIS;
      List<Connection> open = new ArrayList<>(network.dispatcher().openConnections());
      links.values().forEach(link -> open.addAll(link.openConnections()));
      for (Connection connection : open) {
        connection.drain(Math.max(1, deadline - System.nanoTime() / 1_000_000));
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
