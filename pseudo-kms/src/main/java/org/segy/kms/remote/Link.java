package org.segy.kms.remote;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SocketChannel;
import java.nio.file.attribute.UserPrincipal;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.segy.hsm.HsmUnavailableException;

/** One connection to the key holder, with any number of requests in flight. It fails for good. */
final class Link implements AutoCloseable {
  private final RemoteSettings settings;
  private final SocketChannel channel;
  private final Map<Integer, CompletableFuture<Frame>> waiting = new ConcurrentHashMap<>();
  private final CompletableFuture<String> failure = new CompletableFuture<>();

  Link(RemoteSettings settings) throws HsmUnavailableException {
    this.settings = settings;
    try {
      this.channel = SocketChannel.open(StandardProtocolFamily.UNIX);
    } catch (IOException e) {
      throw new HsmUnavailableException("cannot open a socket: " + e.getMessage());
    }
  }

  /** Returns the greeting. */
  Frame connect() throws HsmUnavailableException {
    CompletableFuture<Frame> greeting = expect(Frame.GREETING);
    try {
      channel.connect(UnixDomainSocketAddress.of(settings.socket()));
      UserPrincipal user = Sockets.userAt(channel);
      if (settings.user().isPresent() && !user.equals(Sockets.user(settings.user().get()))) {
        fail("runs as " + user.getName() + ", not as " + settings.user().get());
      } else {
        Sockets.daemon(this::readAll).start();
      }
    } catch (IOException e) {
      fail("cannot be reached (" + e.getMessage() + "); start segy key-holder");
    }
    return await(greeting);
  }

  Frame call(Frame request) throws HsmUnavailableException {
    CompletableFuture<Frame> answer = expect(request.id());
    try {
      request.write(channel);
    } catch (IOException e) {
      lose(e);
    }
    return await(answer);
  }

  /** Why it has failed, if it has. Never blocks. */
  Optional<String> failure() {
    return Optional.ofNullable(failure.getNow(null));
  }

  // The deadline closes the channel, and so also frees a thread that is stuck in writing to it.
  private CompletableFuture<Frame> expect(int id) {
    CompletableFuture<Frame> answer = new CompletableFuture<>();
    waiting.put(id, answer);
    long deadline = settings.deadline().toMillis();
    var unused =
        answer
            .orTimeout(deadline, TimeUnit.MILLISECONDS)
            .whenComplete(
                (frame, problem) -> {
                  waiting.remove(id);
                  if (problem instanceof TimeoutException) {
                    fail(late());
                  }
                });
    return answer;
  }

  private Frame await(CompletableFuture<Frame> answer) throws HsmUnavailableException {
    try {
      return answer.join();
    } catch (CompletionException e) {
      fail(late()); // Any other cause is on record by now.
      throw new HsmUnavailableException(failure.join());
    }
  }

  private String late() {
    return "did not answer within " + settings.deadline().toMillis() + " ms";
  }

  private void readAll() {
    try {
      while (true) {
        Frame frame = Frame.read(channel);
        CompletableFuture<Frame> answer = waiting.get(frame.id());
        if (answer == null || !answer.complete(frame)) {
          frame.close();
        }
      }
    } catch (IOException e) {
      lose(e);
    }
  }

  void lose(IOException cause) {
    fail("is lost: " + cause.getMessage());
  }

  private void fail(String cause) {
    failure.complete(settings + " " + cause);
    Sockets.close(channel);
    waiting.values().forEach(answer -> answer.completeExceptionally(new ClosedChannelException()));
  }

  @Override
  public void close() {
    fail("has been disconnected");
  }
}
