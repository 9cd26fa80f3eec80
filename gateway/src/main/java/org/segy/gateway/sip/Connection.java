package org.segy.gateway.sip;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.net.Socket;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import javax.net.ssl.SSLHandshakeException;
import org.segy.kms.text.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A TCP or TLS connection. One thread reads and one writes, so a slow peer holds up nobody else.
 */
final class Connection implements Flow {
  private static final Logger log = LoggerFactory.getLogger(Connection.class);
  private static final int MAX_PER_OWNER = 64;
  private static final int MAX_QUEUED_OCTETS = 8 << 20;
  private static final int STALLED_MESSAGE_MILLIS = 30_000;
  private static final Duration LAST_WORDS = Duration.ofSeconds(1);
  private static final byte[] PONG = "\r\n".getBytes(US_ASCII);
  private static final byte[] END = new byte[0];

  /** Connects if need be, and gives the socket to talk through: the TCP one, or TLS over it. */
  @FunctionalInterface
  interface Opener {
    Socket open() throws IOException;
  }

  /** Whoever is at the other end. */
  interface Owner {
    String name();

    SipLoop loop();

    Complaints complaints();

    void count(Drop drop);

    /** On the connection's reading thread, which it may hold up. */
    void take(Frame frame, Connection from) throws InterruptedException;
  }

  private final Owner link;
  private final SipAddress local;
  private final SipAddress remote;
  private final Socket tcp;
  private final BlockingQueue<byte[]> queue = new LinkedBlockingQueue<>();
  private final Semaphore room = new Semaphore(MAX_QUEUED_OCTETS);
  private final Set<Runnable> watchers = ConcurrentHashMap.newKeySet();
  private final Thread writer;
  private volatile long lastHeard = System.nanoTime();

  Connection(Owner link, SipAddress local, SipAddress remote, Socket tcp, Opener opener) {
    this.link = link;
    this.local = local;
    this.remote = remote;
    this.tcp = tcp;
    this.writer = SipLoop.daemon("sip-write-" + link.name(), () -> openAndWrite(opener));
  }

  void start() {
    writer.start();
  }

  @Override
  public SipAddress local() {
    return local;
  }

  @Override
  public SipAddress remote() {
    return remote;
  }

  @Override
  public boolean isOpen() {
    return !tcp.isClosed();
  }

  /** At the limit the quietest connection makes way, since it is the likeliest to be dead. */
  static void makeRoomAmong(List<Connection> open) {
    if (open.size() >= MAX_PER_OWNER) {
      Collections.min(open, Comparator.comparingLong(connection -> connection.lastHeard)).close();
    }
  }

  @Override
  public boolean send(byte[] message) {
    return isOpen() && room.tryAcquire(message.length) && queue.add(message);
  }

  @Override
  public SipLoop.Timer whenClosed(Runnable task) {
    watchers.add(task);
    return () -> watchers.remove(task);
  }

  /** Closes the TCP socket itself, since closing TLS can block behind a stalled write. */
  void close() {
    Network.closeQuietly(tcp);
    queue.add(END);
    link.loop()
        .execute(
            () -> List.copyOf(watchers).stream().filter(watchers::remove).forEach(Runnable::run));
  }

  /** Closes once what is queued has been written, or else shortly. It does not wait. */
  void finish() {
    queue.add(END);
    link.loop().after(LAST_WORDS, this::close);
  }

  /** Waits for what is queued to be written, and closes. */
  void drain(long millis) throws InterruptedException {
    queue.add(END);
    writer.join(millis);
    close();
  }

  private void openAndWrite(Opener opener) {
    try {
      Socket socket = opener.open();
      socket.setTcpNoDelay(true);
      socket.setKeepAlive(true);
      SipLoop.daemon("sip-read-" + link.name(), () -> read(socket)).start();
      OutputStream out = socket.getOutputStream();
      for (byte[] message = queue.take(); message.length > 0; message = queue.take()) {
        out.write(message);
        room.release(message.length);
      }
    } catch (IOException | InterruptedException | RuntimeException e) {
      if (isOpen()) {
        link.complaints().add("cannot send to " + link.name() + " at " + remote + ": " + e);
      }
    } finally {
      close();
    }
  }

  private void read(Socket socket) {
    try {
      InputStream in = new BufferedInputStream(socket.getInputStream());
      while (awaitMessage(in)) {
        socket.setSoTimeout(STALLED_MESSAGE_MILLIS);
        Frame frame = Frame.read(in);
        socket.setSoTimeout(0);
        lastHeard = System.nanoTime();
        link.take(frame, this);
      }
    } catch (ProtocolException e) {
      link.count(Drop.MALFORMED);
      link.complaints().add("closing a connection with " + link.name() + ": " + e.getMessage());
    } catch (SSLHandshakeException e) {
      // With TLS 1.3, this is how a client learns that its certificate was refused.
      link.complaints().add(link.name() + " at " + remote + " refused TLS: " + e.getMessage());
    } catch (IOException | InterruptedException e) {
      log.debug("a connection with {} ended: {}", link.name(), Text.printable(e.toString()));
    } finally {
      close();
    }
  }

  /** Skips empty lines, answering keep-alives (RFC 5626 4.4.1). False at the end of the stream. */
  private boolean awaitMessage(InputStream in) throws IOException {
    for (int newlines = 0; ; ) {
      in.mark(1);
      int octet = in.read();
      if (octet != '\r' && octet != '\n') {
        in.reset();
        return octet >= 0;
      } else if (octet == '\n' && ++newlines == 2) {
        newlines = 0;
        send(PONG);
      }
    }
  }
}
