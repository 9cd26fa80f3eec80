package org.segy.lab.calls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.runtime.Workers;

/** A simulated system's SIP sockets. It answers OPTIONS, and sorts the rest into {@link Line}s. */
public final class Station implements AutoCloseable {
  /** The way back to wherever a message came from. */
  @FunctionalInterface
  interface Path {
    void send(byte[] octets) throws IOException;
  }

  private final InetAddress host;
  private final String transport;
  private final int port;
  private final Resources sockets = new Resources();
  private final Resources connections = sockets.add(new Resources());
  private final ExecutorService threads = Executors.newCachedThreadPool(Workers.daemons("station"));
  private final Map<String, Line> lines = new ConcurrentHashMap<>();
  private final BlockingQueue<Line> arrivals = new LinkedBlockingQueue<>();
  private final AtomicInteger probes = new AtomicInteger();
  private final Map<String, Line.Script> scripts = new ConcurrentHashMap<>();
  private volatile Predicate<SipText> ignored = message -> false;
  private @Nullable DatagramSocket udp;
  private volatile @Nullable SSLContext tls;
  private @Nullable InetSocketAddress gateway;
  private @Nullable Socket connection;

  /** Listens on a free port. The transport is {@code udp}, {@code tcp} or {@code tls}. */
  public Station(String host, String transport) throws IOException {
    this.host = InetAddress.getAllByName(host)[0];
    this.transport = transport;
    if (transport.equals("udp")) {
      DatagramSocket socket = sockets.add(new DatagramSocket(0, this.host));
      udp = socket;
      port = socket.getLocalPort();
      inBackground(() -> receive(socket));
    } else {
      ServerSocket server = sockets.add(new ServerSocket(0, 50, this.host));
      port = server.getLocalPort();
      inBackground(() -> accept(server));
    }
  }

  public InetAddress host() {
    return host;
  }

  public String transport() {
    return transport;
  }

  public String hostAndPort() {
    String literal = host.getHostAddress();
    return (literal.contains(":") ? "[" + literal + "]" : literal) + ":" + port;
  }

  InetSocketAddress socketAddress() {
    return new InetSocketAddress(host, port);
  }

  /** As the gateway's configuration names it. */
  public String address() {
    return "sip:" + hostAndPort() + ";transport=" + transport;
  }

  /** Sets the gateway's address, and the TLS identity for connections from now on. */
  public synchronized void aimAt(InetSocketAddress address, SSLContext context) throws IOException {
    gateway = address;
    tls = context;
    disconnect();
  }

  /** Sets the TLS identity alone, for a gateway that calls before its address is known. */
  public void secureWith(SSLContext context) {
    tls = context;
  }

  /** Closes the connection that it opened. The next request opens another. */
  public synchronized void disconnect() throws IOException {
    if (connection != null) {
      connection.close();
      connection = null;
    }
  }

  /** Closes every connection, whichever end opened it. */
  public void dropConnections() {
    connections.close();
  }

  /** From now on it takes no notice of these messages, as if they had been lost. */
  public void ignore(Predicate<SipText> lost) {
    ignored = lost;
  }

  /** Whatever still comes for the line is taken for a new arrival. */
  public void forget(Line line) {
    lines.remove(line.callId());
  }

  /** Forgets every call and subscription, as in a restart. */
  public void forgetAll() {
    lines.clear();
  }

  /** A new call or transaction, of which nothing has been sent yet. */
  public Line open(String from, String to) {
    String callId = UUID.randomUUID() + "@" + hostAndPort();
    return lines.computeIfAbsent(callId, id -> new Line(this, id, from, to));
  }

  /** Gives a script the dialogs that start with a method, in place of {@link #awaitArrival}. */
  public void serve(String method, Line.Script script) {
    scripts.put(method, script);
  }

  /** The next call or transaction that the gateway starts. */
  public Line awaitArrival() throws IOException, InterruptedException {
    return Line.take(arrivals, "a request at " + address());
  }

  /** How many OPTIONS requests it has had. */
  public int probes() {
    return probes.get();
  }

  public boolean hasArrival() {
    return !arrivals.isEmpty();
  }

  /** Sends any octets to the gateway. */
  public synchronized void send(byte[] octets) throws IOException {
    InetSocketAddress to = Objects.requireNonNull(gateway);
    if (udp != null) {
      udp.send(new DatagramPacket(octets, octets.length, to));
      return;
    }
    if (connection == null || connection.isClosed()) {
      Socket socket = secure(new Socket(to.getAddress(), to.getPort(), host, 0), true);
      connection = socket;
      inBackground(() -> read(socket));
    }
    write(connection, octets);
  }

  private void receive(DatagramSocket socket) throws IOException {
    byte[] buffer = new byte[0xffff];
    while (!socket.isClosed()) {
      DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
      socket.receive(packet);
      var source = packet.getSocketAddress();
      sort(
          new SipText(new String(buffer, 0, packet.getLength(), ISO_8859_1)),
          octets -> socket.send(new DatagramPacket(octets, octets.length, source)));
    }
  }

  private void accept(ServerSocket server) throws IOException {
    while (!server.isClosed()) {
      Socket socket = secure(server.accept(), false);
      inBackground(() -> read(socket));
    }
  }

  private Socket secure(Socket tcp, boolean asClient) throws IOException {
    connections.add(tcp).setTcpNoDelay(true);
    if (!transport.equals("tls")) {
      return tcp;
    }
    SSLSocket socket =
        (SSLSocket)
            Objects.requireNonNull(tls)
                .getSocketFactory()
                .createSocket(tcp, null, tcp.getPort(), true);
    socket.setUseClientMode(asClient);
    socket.setNeedClientAuth(true);
    return socket;
  }

  private void read(Socket socket) throws IOException {
    try (socket) {
      InputStream in = new BufferedInputStream(socket.getInputStream());
      while (!socket.isClosed()) {
        sort(SipText.read(in), octets -> write(socket, octets));
      }
    }
  }

  private static void write(Socket socket, byte[] octets) throws IOException {
    var out = socket.getOutputStream();
    synchronized (out) {
      out.write(octets);
    }
  }

  private void sort(SipText message, Path back) throws IOException {
    if (ignored.test(message)) {
      return;
    }
    String callId = message.header("Call-ID");
    Line line = lines.get(callId);
    probes.addAndGet(message.isRequest("OPTIONS") ? 1 : 0);
    if (message.isRequest("OPTIONS") || message.isRequest("INVITE")) {
      back.send(
          Line.response(message, message.isRequest("INVITE") ? 100 : 200, "", List.of(), "")
              .octets());
    }
    if (line != null) {
      line.receive(message, back);
    } else if (message.status() == 0 && !message.isRequest("OPTIONS")) {
      line = Line.answering(this, message);
      lines.put(callId, line);
      Line.Script script = scripts.get(message.text().split(" ", 2)[0]);
      if (script != null) {
        line.follow(script).receive(message, back);
      } else {
        line.receive(message, back);
        arrivals.add(line);
      }
    }
  }

  @FunctionalInterface
  private interface Reader {
    void run() throws IOException;
  }

  /** It ends when its socket does. Whoever waits for a message that is lost with it times out. */
  private void inBackground(Reader reader) {
    var unused =
        threads.submit(
            () -> {
              reader.run();
              return true;
            });
  }

  @Override
  public void close() {
    sockets.close();
    threads.shutdownNow();
  }
}
