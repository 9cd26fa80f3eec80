package org.segy.gateway.sip;

import io.micrometer.core.instrument.MeterRegistry;
import java.io.Closeable;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.segy.gateway.signalling.IpLiteral;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The blocking sockets. Nothing is read from a source until it is known to be a peer. */
final class Network implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Network.class);
  private static final int CONNECT_MILLIS = 3000;
  private static final int BACKLOG = 128;
  private static final int UDP_BUFFER_OCTETS = 4 << 20;
  private static final long PAUSE_AFTER_ERROR_NANOS = 100_000_000;

  private final Collection<PeerLink> links;
  private final SipTls tls;
  private final Handshakes handshakes;
  private final DispatcherLink dispatcher;
  private final MeterRegistry meters;
  private final Map<SipAddress, DatagramSocket> datagramSockets = new ConcurrentHashMap<>();
  private final Map<SipAddress, ServerSocket> serverSockets = new ConcurrentHashMap<>();
  private final List<SipAddress> listening = new CopyOnWriteArrayList<>();
  private final List<Thread> unstarted = new ArrayList<>();
  private final Complaints strangers = new Complaints();
  private boolean started;

  Network(Collection<PeerLink> links, SipLoop loop, SipTls tls, MeterRegistry meters) {
    this.links = links;
    this.tls = tls;
    this.handshakes = new Handshakes(tls, loop, meters);
    this.dispatcher = new DispatcherLink(this, loop, tls, meters);
    this.meters = meters;
  }

  /** Binds a listener, unless it is bound already. */
  synchronized void bind(SipAddress local) throws IOException {
    if (listening.contains(local)) {
      return;
    }
    try {
      if (local.transport() == Transport.UDP) {
        DatagramSocket socket = new DatagramSocket(local.resolve());
        SipAddress bound = local.withPort(socket.getLocalPort());
        datagramSockets.put(bound, socket);
        socket.setReceiveBufferSize(UDP_BUFFER_OCTETS);
        listen(bound, SipLoop.daemon("sip-udp", () -> receive(socket, bound)));
      } else {
        ServerSocket socket = new ServerSocket(local.port(), BACKLOG, local.resolve().getAddress());
        SipAddress bound = local.withPort(socket.getLocalPort());
        serverSockets.put(bound, socket);
        listen(bound, SipLoop.daemon("sip-accept", () -> accept(socket, bound)));
      }
    } catch (IOException e) {
      throw new IOException("cannot listen on " + local + ": " + e.getMessage(), e);
    }
  }

  private void listen(SipAddress bound, Thread reader) {
    listening.add(bound);
    unstarted.add(reader);
    if (started) {
      start();
    }
  }

  DispatcherLink dispatcher() {
    return dispatcher;
  }

  List<SipAddress> listening() {
    return List.copyOf(listening);
  }

  synchronized void start() {
    started = true;
    unstarted.forEach(Thread::start);
    unstarted.clear();
  }

  /** A flow to a configured address. A connection is made in the background. */
  Flow open(PeerLink link, SipAddress remote) {
    SipAddress local = link.peer().localEnd(remote, listening).orElseThrow();
    if (link.isCutOff()) {
      return new DeadFlow(local, remote);
    } else if (remote.transport() == Transport.UDP) {
      return new DatagramFlow(Objects.requireNonNull(datagramSockets.get(local)), local, remote);
    }
    Socket tcp = new Socket(Proxy.NO_PROXY);
    Connection.Opener opener =
        () -> {
          tcp.bind(local.withPort(0).resolve());
          tcp.connect(remote.resolve(), CONNECT_MILLIS);
          return remote.transport() == Transport.TLS
              ? handshakes.asClient(tcp, link.name(), remote)
              : tcp;
        };
    return link.adopt(new Connection(link, local, remote, tcp, opener));
  }

  private void receive(DatagramSocket socket, SipAddress local) {
    byte[] buffer = new byte[0xffff];
    while (!socket.isClosed()) {
      DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
      try {
        socket.receive(packet);
        SipAddress remote = address((InetSocketAddress) packet.getSocketAddress(), local);
        Optional<PeerLink> link = bySource(remote, local);
        if (link.isPresent() && !isKeepAlive(packet)) {
          Frame frame = Frame.ofDatagram(buffer, packet.getLength());
          link.get().inbox().offer(frame, new DatagramFlow(socket, local, remote));
        }
      } catch (IOException e) {
        Drop.MALFORMED.count(meters);
      } catch (RuntimeException e) {
        log.error("cannot read a datagram on {}", local, e);
      }
    }
  }

  private static boolean isKeepAlive(DatagramPacket packet) {
    return packet.getLength() <= "\r\n\r\n".length();
  }

  private void accept(ServerSocket server, SipAddress local) {
    while (!server.isClosed()) {
      try {
        Socket tcp = server.accept();
        SipAddress remote = address((InetSocketAddress) tcp.getRemoteSocketAddress(), local);
        if (local.transport() == Transport.TLS) {
          handshakes.asServer(
              tcp,
              (chain, socket) -> {
                if (tls.isDispatcher(chain)) {
                  dispatcher.adopt(
                      new Connection(dispatcher, local, remote, tcp, () -> socket), chain);
                } else {
                  admit(byName(tls.peerOf(chain), remote, local), local, remote, tcp, socket);
                }
              });
        } else {
          admit(bySource(remote, local), local, remote, tcp, tcp);
        }
      } catch (IOException e) {
        LockSupport.parkNanos(PAUSE_AFTER_ERROR_NANOS); // Closed, or out of file descriptors.
      }
    }
  }

  private static void admit(
      Optional<PeerLink> link, SipAddress local, SipAddress remote, Socket tcp, Socket socket) {
    link.ifPresentOrElse(
        peer -> peer.adopt(new Connection(peer, local, remote, tcp, () -> socket)),
        () -> closeQuietly(tcp));
  }

  private Optional<PeerLink> byName(String name, SipAddress source, SipAddress local) {
    return only(source, named(name).stream().filter(link -> link.peer().uses(local)).toList());
  }

  private Optional<PeerLink> bySource(SipAddress source, SipAddress local) {
    return only(source, knownBy(source, inUse().filter(link -> link.peer().uses(local))));
  }

  /** On whichever listener. */
  List<PeerLink> named(String name) {
    return inUse().filter(link -> link.name().equals(name)).toList();
  }

  /** On whichever listener. */
  List<PeerLink> knownBy(SipAddress source) {
    return knownBy(source, inUse());
  }

  /** Peers that share a host are told apart by their port, which only UDP can show. */
  private static List<PeerLink> knownBy(SipAddress source, Stream<PeerLink> candidates) {
    List<PeerLink> onHost =
        candidates.filter(link -> link.peer().isKnownBy(source.host())).toList();
    return onHost.size() == 1
        ? onHost
        : onHost.stream().filter(link -> link.peer().addresses().contains(source)).toList();
  }

  private Stream<PeerLink> inUse() {
    return links.stream().filter(link -> !link.isCutOff());
  }

  private Optional<PeerLink> only(SipAddress source, List<PeerLink> found) {
    if (found.size() != 1) {
      Drop.UNKNOWN_SOURCE.count(meters);
      strangers.add("ignored SIP from " + source + ", which is no SIP peer on that listener");
      return Optional.empty();
    }
    return Optional.of(found.get(0));
  }

  private static SipAddress address(InetSocketAddress source, SipAddress local) {
    return new SipAddress(IpLiteral.host(source.getAddress()), source.getPort(), local.transport());
  }

  @Override
  public void close() {
    serverSockets.values().forEach(Network::closeQuietly);
    datagramSockets.values().forEach(Network::closeQuietly);
  }

  static void closeQuietly(Closeable socket) {
    try {
      socket.close();
    } catch (IOException e) {
      log.debug("cannot close a socket", e);
    }
  }
}
