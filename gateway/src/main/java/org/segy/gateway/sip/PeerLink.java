package org.segy.gateway.sip;

import gov.nist.javax.sip.header.Via;
import gov.nist.javax.sip.message.SIPRequest;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.signalling.Headers;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Everything SIP that belongs to one peer. Each has tables of its own, so that no message can match
 * another peer's transaction or dialog, and no peer can use up another's share.
 */
final class PeerLink implements Connection.Owner {
  private static final Logger log = LoggerFactory.getLogger(PeerLink.class);

  private static final int MAX_TRANSACTIONS = 20_000;
  private static final int MAX_REFUSED = 1024;
  private static final Set<String> EXTENSIONS =
      Set.of(
          "timer",
          "resource-priority",
          "answermode",
          "recipient-list-invite",
          "recipient-list-message");

  /** What the links of an endpoint share. */
  record Shared(
      SipLoop loop,
      Jain jain,
      Network network,
      SipTls tls,
      MeterRegistry meters,
      Consumer<Exchange> handler) {}

  private final Shared shared;
  private final Addresses addresses;
  private final Inbox inbox;
  private final Complaints complaints = new Complaints();
  private final List<Connection> connections = new ArrayList<>();
  private final Map<String, ServerTransaction> servers = new HashMap<>();
  private final Map<String, ServerTransaction> refused = new LinkedHashMap<>();
  private final Map<String, ClientTransaction> clients = new HashMap<>();
  private final Map<String, Dialog> dialogs = new ConcurrentHashMap<>();
  private final List<Gauge> gauges = new ArrayList<>();
  private volatile SipPeer peer;
  private volatile boolean cutOff;

  PeerLink(SipPeer peer, Shared shared) {
    this.peer = peer;
    this.shared = shared;
    this.addresses = new Addresses(this, shared.network());
    this.inbox = new Inbox(this);
    Map.<String, Supplier<Number>>of(
            "segy.sip.dialogs", dialogs::size,
            "segy.sip.connections", () -> openConnections().size(),
            "segy.sip.addresses.up", addresses::countUp)
        .forEach(
            (name, value) ->
                gauges.add(
                    Gauge.builder(name, value).tag("peer", peer.name()).register(shared.meters())));
  }

  SipPeer peer() {
    return peer;
  }

  @Override
  public String name() {
    return peer.name();
  }

  @Override
  public SipLoop loop() {
    return shared.loop();
  }

  Jain jain() {
    return shared.jain();
  }

  Addresses addresses() {
    return addresses;
  }

  @Override
  public Complaints complaints() {
    return complaints;
  }

  Inbox inbox() {
    return inbox;
  }

  Map<String, ClientTransaction> clients() {
    return clients;
  }

  Map<String, Dialog> dialogs() {
    return dialogs;
  }

  void forget(String serverTransaction) {
    servers.remove(serverTransaction);
    refused.remove(serverTransaction);
  }

  /**
   * Only the latest refusals are kept for their repeats. Or a flood would fill the peer's table,
   * and shut out its own emergency calls.
   */
  void noteRefusal(String key, ServerTransaction transaction) {
    refused.put(key, transaction);
    if (refused.size() > MAX_REFUSED) {
      refused.values().iterator().next().forget();
    }
  }

  @Override
  public void take(Frame frame, Connection from) throws InterruptedException {
    inbox.put(frame, from);
  }

  @Override
  public void count(Drop drop) {
    drop.count(shared.meters());
  }

  boolean canConnect() {
    return shared.tls().hasKey()
        || peer.addresses().stream().noneMatch(to -> to.transport() == Transport.TLS);
  }

  synchronized Connection adopt(Connection connection) {
    Connection.makeRoomAmong(openConnections());
    connections.add(connection);
    connection.start();
    if (cutOff) {
      connection.close();
    }
    return connection;
  }

  synchronized List<Connection> openConnections() {
    connections.removeIf(connection -> !connection.isOpen());
    return List.copyOf(connections);
  }

  /** An address has missed a probe, so each dialog there must show that it still lives. */
  void doubt(SipAddress silent, Flow probed) {
    // Without the TLS key a connection could not be replaced.
    if (probed instanceof Connection stale && canConnect()) {
      stale.close();
    }
    List.copyOf(dialogs.values()).forEach(dialog -> dialog.doubt(silent));
  }

  /** Takes up new settings. A dialog on a flow that they rule out must prove itself on another. */
  void follow(SipPeer next, boolean distrusted) {
    SipPeer previous = peer;
    if (next.equals(previous) && !distrusted) {
      return;
    }
    peer = next;
    Predicate<Flow> ruledOut =
        flow ->
            !next.uses(flow.local())
                || (previous.addresses().contains(flow.remote())
                    && !next.addresses().contains(flow.remote()))
                || (flow.local().transport() == Transport.TLS
                    ? distrusted
                    : !next.isKnownBy(flow.remote().host()));
    openConnections().stream().filter(ruledOut).forEach(Connection::close);
    addresses.restart();
    List.copyOf(dialogs.values()).forEach(dialog -> dialog.leave(ruledOut));
  }

  /** For good. What is queued, such as a BYE, is sent once, and nothing more is heard. */
  void cutOff() {
    if (cutOff) {
      return;
    }
    cutOff = true;
    gauges.forEach(shared.meters()::remove);
    openConnections().forEach(Connection::finish);
    addresses.restart();
    List.copyOf(dialogs.values()).forEach(dialog -> dialog.leave(anyFlow -> true));
    List.copyOf(clients.values()).forEach(ClientTransaction::cutOff);
  }

  boolean isCutOff() {
    return cutOff;
  }

  void receive(Message message, Flow flow) {
    if (cutOff) {
      count(Drop.UNKNOWN_SOURCE);
    } else if (!(message.core() instanceof SIPRequest)) {
      receiveResponse(message);
    } else if (message.method().equals("ACK")) {
      receiveAck(message);
    } else {
      receiveRequest(message, flow);
    }
  }

  private void receiveResponse(Message response) {
    String branch = response.core().getTopmostVia().getBranch();
    ClientTransaction transaction = clients.get(ClientTransaction.key(branch, response.method()));
    if (transaction == null) {
      count(Drop.STRAY_RESPONSE);
    } else {
      transaction.receive(response);
    }
  }

  private void receiveAck(Message ack) {
    ServerTransaction invite = servers.get(ServerTransaction.key(ack, "INVITE"));
    if (invite != null) {
      invite.receive(ack);
    }
    Dialog dialog = dialogs.get(Dialog.key(ack.callId(), ack.toTag()));
    if (dialog != null) {
      dialog.receiveAck(ack);
    }
  }

  private void receiveRequest(Message request, Flow flow) {
    String key = ServerTransaction.key(request, request.method());
    ServerTransaction known = servers.get(key);
    Dialog dialog = dialogs.get(Dialog.key(request.callId(), request.toTag()));
    if (known != null) {
      known.receive(request);
    } else if (servers.size() >= (dialog == null ? MAX_TRANSACTIONS : 2 * MAX_TRANSACTIONS)) {
      count(Drop.OVERLOAD);
      flow.send(request.statelessResponse(503, flow.local().transport()));
    } else {
      ServerTransaction transaction =
          new ServerTransaction(this, request, replyFlow(request, flow));
      servers.put(key, transaction);
      Exchange exchange = new Exchange(this, request, transaction);
      try {
        dispatch(exchange, dialog);
      } catch (RuntimeException e) {
        log.error("cannot handle a request from {}", name(), e);
        exchange.respond(SipResponse.of(500));
      }
    }
  }

  private void dispatch(Exchange exchange, @Nullable Dialog dialog) {
    Message request = exchange.message();
    List<String> unsupported =
        request.headers().items("Require").stream()
            .filter(tag -> !EXTENSIONS.contains(tag))
            .toList();
    if (request.method().equals("CANCEL")) {
      cancel(exchange);
    } else if (dialog == null && !request.toTag().isEmpty()) {
      exchange.respond(SipResponse.of(481));
    } else if (!unsupported.isEmpty()) {
      exchange.respond(
          SipResponse.of(420).with(Headers.of("Unsupported", String.join(", ", unsupported))));
    } else if (SessionTimer.isTooShort(request.headers())) {
      exchange.respond(
          SipResponse.of(422).with(Headers.of("Min-SE", "" + SessionTimer.MIN_SECONDS)));
    } else {
      if (request.method().equals("INVITE")) {
        exchange.respond(SipResponse.of(100));
      }
      if (dialog == null) {
        shared.handler().accept(exchange);
      } else {
        dialog.receive(exchange);
      }
    }
  }

  private void cancel(Exchange cancel) {
    ServerTransaction invite = servers.get(ServerTransaction.key(cancel.message(), "INVITE"));
    if (invite == null) {
      cancel.respond(SipResponse.of(481));
    } else {
      cancel.respond(SipResponse.of(200), invite.toTag());
      invite.cancel();
    }
  }

  /** Notes the source in the Via (RFC 3581), whose port counts only if it is a configured one. */
  private Flow replyFlow(Message request, Flow flow) {
    Via via = request.core().getTopmostVia();
    boolean symmetric = via.hasParameter(Via.RPORT);
    try {
      if (symmetric || !via.getHost().equals(flow.remote().host())) {
        via.setParameter(Via.RECEIVED, flow.remote().host().replaceAll("[\\[\\]]", ""));
      }
      if (symmetric) {
        via.setParameter(Via.RPORT, Integer.toString(flow.remote().port()));
      }
    } catch (ParseException e) {
      throw new IllegalStateException("an address is a valid parameter", e);
    }
    int port = via.hasPort() ? via.getPort() : 5060;
    return !symmetric
            && flow instanceof DatagramFlow datagrams
            && peer.addresses().contains(flow.remote().withPort(port))
        ? datagrams.toPort(port)
        : flow;
  }
}
