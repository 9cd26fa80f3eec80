package org.segy.kms.remote;

import static org.segy.kms.text.Text.quote;

import java.io.IOException;
import java.net.ConnectException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.nio.file.attribute.UserPrincipalNotFoundException;
import jdk.net.ExtendedSocketOptions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What both ends of the socket need. */
public final class Sockets {
  private static final Logger log = LoggerFactory.getLogger(Sockets.class);

  private Sockets() {}

  /** Listens, in place of a socket that nobody listens on. Any user may connect. */
  public static ServerSocketChannel bind(Path socket) throws IOException {
    ServerSocketChannel listener = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    try {
      removeIfStale(socket);
      listener.bind(UnixDomainSocketAddress.of(socket));
      // The caller's credentials decide, so the two users need share no group.
      Files.setPosixFilePermissions(socket, PosixFilePermissions.fromString("rw-rw-rw-"));
      return listener;
    } catch (IOException e) {
      listener.close();
      throw new IOException("cannot listen on " + socket + ": " + e.getMessage(), e);
    }
  }

  /** A process that was killed leaves its socket behind. */
  private static void removeIfStale(Path socket) throws IOException {
    if (Files.notExists(socket, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    if (!Files.readAttributes(socket, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
        .isOther()) {
      throw new IOException("it exists, and is not a socket");
    }
    try {
      SocketChannel.open(UnixDomainSocketAddress.of(socket)).close();
    } catch (ConnectException nobodyListens) {
      Files.delete(socket);
      return;
    }
    throw new IOException("another process is listening there");
  }

  /** The user at the other end, by the kernel's word. */
  public static UserPrincipal userAt(SocketChannel channel) throws IOException {
    return channel.getOption(ExtendedSocketOptions.SO_PEERCRED).user();
  }

  /** Takes a name or a number. */
  public static UserPrincipal user(String name) throws IOException {
    try {
      return FileSystems.getDefault().getUserPrincipalLookupService().lookupPrincipalByName(name);
    } catch (UserPrincipalNotFoundException e) {
      throw new IOException("this machine has no user " + quote(name), e);
    }
  }

  static Thread daemon(Runnable task) {
    Thread thread = new Thread(task, "segy-key-holder");
    thread.setDaemon(true);
    return thread;
  }

  static void close(SocketChannel channel) {
    try {
      channel.close();
    } catch (IOException e) {
      log.debug("a socket did not close cleanly", e);
    }
  }
}
