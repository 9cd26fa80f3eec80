package org.segy.gateway.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousCloseException;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * The protocol, and its client. A request is one letter. The answer is the digit of an exit code,
 * and then text up to the end of the stream.
 */
public final class Control {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  /** What fits in {@code sun_path} on every Unix. */
  private static final int MAX_ADDRESS_OCTETS = 100;

  private Control() {}

  /** What may be asked. */
  public enum Request {
    STATUS('s'),
    PAGE('p'),
    RELOAD('r');

    final byte letter;

    Request(char letter) {
      this.letter = (byte) letter;
    }
  }

  /** What a command prints, and how it exits. */
  public record Answer(int exitCode, String text) {}

  interface Use<T> {
    T at(UnixDomainSocketAddress address) throws IOException;
  }

  /** Asks the service that listens on a socket. */
  public static Answer ask(Path socket, Request request) throws IOException {
    try (SocketChannel channel = reach(socket, SocketChannel::open)) {
      CompletableFuture.delayedExecutor(PATIENCE.toSeconds(), TimeUnit.SECONDS)
          .execute(() -> ControlServer.closeQuietly(channel));
      channel.write(ByteBuffer.wrap(new byte[] {request.letter}));
      String answer = new String(Channels.newInputStream(channel).readAllBytes(), UTF_8);
      if (answer.isEmpty() || !Character.isDigit(answer.charAt(0))) {
        throw new IOException("it gave no answer");
      }
      return new Answer(answer.charAt(0) - '0', answer.substring(1));
    } catch (AsynchronousCloseException e) {
      throw new IOException("it did not answer within " + PATIENCE.toSeconds() + " s", e);
    }
  }

  /** A socket's address is short, so one in a deep folder is reached through a link. */
  static <T> T reach(Path socket, Use<T> use) throws IOException {
    if (socket.toString().getBytes(UTF_8).length <= MAX_ADDRESS_OCTETS) {
      return use.at(UnixDomainSocketAddress.of(socket));
    }
    Path folder = Files.createTempDirectory("segy");
    Path link = folder.resolve("d");
    try {
      Files.createSymbolicLink(link, socket.toAbsolutePath().getParent());
      return use.at(UnixDomainSocketAddress.of(link.resolve(socket.getFileName())));
    } finally {
      Files.deleteIfExists(link);
      Files.delete(folder);
    }
  }
}
