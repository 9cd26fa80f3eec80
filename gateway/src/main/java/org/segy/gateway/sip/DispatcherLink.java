package org.segy.gateway.sip;

import io.micrometer.core.instrument.MeterRegistry;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/**
 * The connections from a pool's dispatcher. It passes on peers' requests and gets their responses.
 * The gateway's own requests go straight to the peers, so no call depends on it once set up.
 */
final class DispatcherLink implements Connection.Owner {

  private final Network network;
  private final SipLoop loop;
  private final SipTls tls;
  private final MeterRegistry meters;
  private final Complaints complaints = new Complaints();
  private final Map<Connection, X509Certificate[]> connections = new ConcurrentHashMap<>();
  private volatile BooleanSupplier ready = () -> false;

  DispatcherLink(Network network, SipLoop loop, SipTls tls, MeterRegistry meters) {
    this.network = network;
    this.loop = loop;
    this.tls = tls;
    this.meters = meters;
  }

  /** Says how its probes are answered. */
  void readyWhen(BooleanSupplier condition) {
    ready = condition;
  }

  synchronized void adopt(Connection connection, X509Certificate[] chain) {
    Connection.makeRoomAmong(openConnections());
    connections.put(connection, chain);
    connection.start();
  }

  List<Connection> openConnections() {
    connections.keySet().removeIf(connection -> !connection.isOpen());
    return List.copyOf(connections.keySet());
  }

  /** Closes the connections that the configuration no longer trusts. */
  void review() {
    connections.forEach(
        (connection, chain) -> {
          if (!tls.isDispatcher(chain)) {
            connection.close();
          }
        });
  }

  /** All peers share the connection, so nothing here waits, and each request gets an answer. */
  @Override
  public void take(Frame frame, Connection from) {
    Optional<Message> parsed =
        Inbox.read(frame).filter(message -> !frame.head().startsWith("SIP/"));
    if (parsed.isEmpty()) {
      Inbox.reject(frame, from, this);
      return;
    }
    Message request = parsed.get();
    if (request.method().equals("OPTIONS") && request.headers().first(Origin.HEADER).isEmpty()) {
      answer(request, ready.getAsBoolean() ? 200 : 503, from);
      return;
    }
    try {
      Origin origin = Origin.of(request.headers());
      PeerLink link = linkOf(origin);
      Flow flow = new Relayed(from, new DeadFlow(localEnd(link, origin), origin.source()));
      if (!link.inbox().offer(frame, request.without(Origin.HEADER), flow)) {
        answer(request, 503, from);
      }
    } catch (RefusedException e) {
      count(Drop.UNKNOWN_SOURCE);
      complaints.add("refused a request from the dispatcher: " + e.getMessage());
      answer(request, 403, from);
    }
  }

  private PeerLink linkOf(Origin origin) throws RefusedException {
    List<PeerLink> found =
        origin.certificate().isPresent()
            ? network.named(tls.peerOf(new X509Certificate[] {origin.certificate().get()}))
            : network.knownBy(origin.source());
    if (found.size() != 1) {
      throw new RefusedException(Refusal.UNKNOWN_PEER, origin.source() + " is no SIP peer");
    } else if (!tls.dispatcherSpeaksFor(found.get(0).name())) {
      throw new RefusedException(
          Refusal.UNKNOWN_PEER, found.get(0).name() + " is not in dispatcher.peers");
    }
    return found.get(0);
  }

  /** Where the peer reaches this node without the dispatcher. */
  private SipAddress localEnd(PeerLink link, Origin origin) {
    SipPeer peer = link.peer();
    SipAddress like =
        peer.addresses().stream()
            .filter(address -> address.transport() == origin.source().transport())
            .findFirst()
            .orElse(peer.addresses().get(0));
    return peer.localEnd(like, network.listening()).orElseThrow();
  }

  private static void answer(Message request, int status, Connection to) {
    if (!request.method().equals("ACK")) {
      to.send(request.statelessResponse(status, to.local().transport()));
    }
  }

  @Override
  public String name() {
    return "dispatcher";
  }

  @Override
  public SipLoop loop() {
    return loop;
  }

  @Override
  public Complaints complaints() {
    return complaints;
  }

  @Override
  public void count(Drop drop) {
    drop.count(meters);
  }

  /** The way back for responses. It outlasts its connection, since the Via leads on from any. */
  private final class Relayed implements Flow {
    private final Connection first;
    private final Flow direct;

    Relayed(Connection first, Flow direct) {
      this.first = first;
      this.direct = direct;
    }

    @Override
    public SipAddress local() {
      return first.local();
    }

    @Override
    public SipAddress remote() {
      return first.remote();
    }

    @Override
    public boolean isOpen() {
      return true;
    }

    @Override
    public boolean send(byte[] message) {
      return first.send(message)
          || openConnections().stream()
              .filter(other -> other.remote().host().equals(first.remote().host()))
              .anyMatch(other -> other.send(message));
    }

    @Override
    public SipLoop.Timer whenClosed(Runnable task) {
      return SipLoop.Timer.NONE;
    }

    @Override
    public Flow ofDialog() {
      return direct;
    }
  }
}
