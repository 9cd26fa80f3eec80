package org.segy.gateway.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.ConnectException;
import java.net.StandardProtocolFamily;
import java.nio.channels.Channel;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import jdk.net.ExtendedSocketOptions;
import org.segy.gateway.control.Control.Answer;
import org.segy.gateway.control.Control.Request;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Workers;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers the service's own user and root, and nobody else. */
public final class ControlServer implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(ControlServer.class);
  private static final long PAUSE_AFTER_ERROR_NANOS = 100_000_000;

  private final Path socket;
  private final ServerSocketChannel listener;
  private final UserPrincipal owner;
  private final Function<Request, Answer> service;
  private final Workers workers = new Workers("control", 4, 16);

  private ControlServer(
      Path socket, ServerSocketChannel listener, Function<Request, Answer> service)
      throws IOException {
    this.socket = socket;
    this.listener = listener;
    this.owner = Files.getOwner(socket);
    this.service = service;
  }

  /** Listens until it is closed. The service is called on a thread that may block. */
  public static ControlServer start(Path socket, Function<Request, Answer> service)
      throws IOException {
    removeIfStale(socket);
    ServerSocketChannel listener = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    try {
      Control.reach(socket, listener::bind);
      Files.setPosixFilePermissions(socket, PosixFilePermissions.fromString("rw-------"));
      ControlServer server = new ControlServer(socket, listener, service);
      Workers.daemons("control-accept").newThread(server::acceptAll).start();
      return server;
    } catch (IOException e) {
      listener.close();
      throw e;
    }
  }

  /** A service that was killed leaves its socket behind. */
  private static void removeIfStale(Path socket) throws IOException {
    if (Files.exists(socket)
        && Files.readAttributes(socket, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
            .isOther()) {
      try {
        Control.reach(socket, SocketChannel::open).close();
      } catch (ConnectException nobodyListens) {
        Files.delete(socket);
      }
    }
  }

  private void acceptAll() {
    while (listener.isOpen()) {
      try {
        admit(listener.accept());
      } catch (IOException e) {
        LockSupport.parkNanos(PAUSE_AFTER_ERROR_NANOS); // Closed, or out of file descriptors.
      }
    }
  }

  private void admit(SocketChannel client) {
    try {
      var unused = workers.submit(() -> serve(client));
    } catch (RefusedException busy) {
      closeQuietly(client);
    }
  }

  private boolean serve(SocketChannel client) {
    try (client) {
      // The file's mode says the same, but only from a moment after it was bound.
      UserPrincipal user = client.getOption(ExtendedSocketOptions.SO_PEERCRED).user();
      if (user.equals(owner) || user.getName().equals("root")) {
        int letter = Channels.newInputStream(client).read();
        for (Request request : Request.values()) {
          if (request.letter == letter) {
            Answer answer = service.apply(request);
            Channels.newOutputStream(client)
                .write((answer.exitCode() + answer.text()).getBytes(UTF_8));
          }
        }
      }
    } catch (IOException e) {
      log.debug("a command went away", e);
    } catch (RuntimeException e) {
      log.error("cannot answer a command", e);
    }
    return true;
  }

  static void closeQuietly(Channel channel) {
    try {
      channel.close();
    } catch (IOException e) {
      log.debug("cannot close a socket", e);
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    workers.close();
    Files.deleteIfExists(socket);
  }
}
