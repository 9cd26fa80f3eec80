package org.segy.kms.remote;

import java.io.IOException;
import java.net.ProtocolException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipal;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.holder.TokenKeyHolder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves a key holder on a Unix socket, to certain users and for certain identities. */
public final class KeyHolderServer implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(KeyHolderServer.class);
  private static final int MAX_CONNECTIONS = 32;
  private static final int MAX_IN_FLIGHT =
      Math.max(16, 2 * Runtime.getRuntime().availableProcessors());

  private final Path socket;
  private final ServerSocketChannel listener;
  private final Set<UserPrincipal> users;
  private final Monitor monitor;
  private final Set<SocketChannel> connections = ConcurrentHashMap.newKeySet();
  private final Thread acceptor = Sockets.daemon(this::acceptAll);
  private String lastRefusal = "";

  private KeyHolderServer(Path socket, Set<UserPrincipal> users, Monitor monitor)
      throws IOException {
    this.socket = socket;
    this.users = users;
    this.monitor = monitor;
    this.listener = Sockets.bind(socket);
  }

  /**
   * Listens until it is closed. The key holder is only borrowed.
   *
   * @param users those who may connect, by name or number
   * @param serves whether it may open and sign as a URI
   */
  public static KeyHolderServer start(
      TokenKeyHolder holder, Path socket, List<String> users, Predicate<String> serves)
      throws IOException, HsmUnavailableException {
    Set<UserPrincipal> principals = new HashSet<>();
    for (String user : users) {
      principals.add(Sockets.user(user));
    }
    KeyHolderServer server = new KeyHolderServer(socket, principals, new Monitor(holder, serves));
    server.acceptor.start();
    return server;
  }

  /** Whether a gateway could connect now. */
  public boolean isAccepting() {
    return acceptor.isAlive() && Files.exists(socket);
  }

  private void acceptAll() {
    while (listener.isOpen()) {
      try {
        admit(listener.accept());
      } catch (IOException e) {
        if (listener.isOpen()) {
          warnOnce(String.valueOf(e.getMessage()));
        }
      }
    }
  }

  private void admit(SocketChannel channel) throws IOException {
    try {
      UserPrincipal user = Sockets.userAt(channel);
      if (!users.contains(user)) {
        turnAway(channel, "the user " + user.getName() + " is not among the key holder's users");
      } else if (connections.size() >= MAX_CONNECTIONS) {
        turnAway(channel, "the key holder already has " + MAX_CONNECTIONS + " connections");
      } else {
        connections.add(channel);
        Sockets.daemon(() -> converse(channel)).start();
      }
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  private void turnAway(SocketChannel channel, String cause) throws IOException {
    warnOnce(cause);
    new Frame(Code.UNAVAILABLE, Frame.GREETING).put(cause).write(channel);
    channel.close();
  }

  /** A client that is refused tries again and again. */
  private void warnOnce(String cause) {
    if (!cause.equals(lastRefusal)) {
      log.warn("refused a connection: {}", cause);
      lastRefusal = cause;
    }
  }

  // Each client has its own threads, so that one which stops reading holds up no other. When all
  // are busy the reader does the work itself, and so reads no more for a while.
  private void converse(SocketChannel channel) {
    ThreadPoolExecutor workers =
        new ThreadPoolExecutor(
            0,
            MAX_IN_FLIGHT,
            1,
            TimeUnit.MINUTES,
            new SynchronousQueue<>(),
            Sockets::daemon,
            new ThreadPoolExecutor.CallerRunsPolicy());
    try {
      monitor.greeting().write(channel);
      while (listener.isOpen()) {
        Frame request = Frame.read(channel);
        workers.execute(() -> answer(request, channel));
      }
    } catch (IOException e) {
      report(e);
    } finally {
      workers.shutdown();
      connections.remove(channel);
      Sockets.close(channel);
    }
  }

  private void answer(Frame request, SocketChannel channel) {
    try (request;
        Frame answer = monitor.answer(request)) {
      answer.write(channel);
    } catch (IOException | RuntimeException e) {
      report(e);
      Sockets.close(channel);
    }
  }

  private static void report(Exception failure) {
    if (failure instanceof ProtocolException) {
      log.warn("cut off a client that broke the protocol: {}", failure.getMessage());
    } else if (failure instanceof RuntimeException) {
      log.error("a request failed", failure);
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    connections.forEach(Sockets::close);
    Files.deleteIfExists(socket);
  }
}
