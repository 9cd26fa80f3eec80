package org.segy.lab.pool;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Arrays;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.segy.gateway.runtime.Workers;
import org.segy.lab.calls.GroupCipher;
import org.segy.lab.calls.Handset;
import org.segy.mikeysakke.keys.TransportedKey;

/** Both ends of the permanent patch of a {@link Pair}. */
public record PatchedCall(Handset radio, Handset police) implements AutoCloseable {
  private static final int PATIENCE_SECONDS = 60;
  private static final int MOST_PACKETS = 250;
  private static final Executor OWN_THREAD =
      task -> Workers.daemons("patch").newThread(task).start();

  /** Answers the next time that a node makes the patch. */
  public static CompletableFuture<PatchedCall> next(Pair pair) {
    CompletableFuture<Handset> radio = pair.radio.expect(pair.radio.site().uri("channel"));
    CompletableFuture<Handset> police = pair.police.expect(Pair.POLICE_GROUP);

    return radio
        .thenApplyAsync(
            member -> new PatchedCall(answer(member), answer(police.join())), OWN_THREAD)
        .orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS);
  }

  private static Handset answer(Handset ringing) {
    try {
      return ringing.answer(200);
    } catch (IOException | InterruptedException e) {
      throw new CompletionException(e);
    }
  }

  /** Whether it is this node's. */
  public boolean isAt(Node node) {
    return radio.voice().gateway().getAddress().getHostAddress().equals(node.host());
  }

  /**
   * Whether the radio channel hears a police user who talks under this key. The user keeps talking,
   * since a node acknowledges an answer a moment before it relays.
   */
  public boolean carriesSpeechUnder(TransportedKey gmk) throws IOException {
    police.voice().use(new GroupCipher("sip:al@police.example", gmk, id -> gmk));
    byte[] words = UUID.randomUUID().toString().getBytes(UTF_8);
    CountDownLatch heard = new CountDownLatch(1);
    CompletableFuture<Void> talk =
        CompletableFuture.runAsync(() -> repeat(words, heard), OWN_THREAD);
    try {
      for (int i = 0; i < MOST_PACKETS; i++) {
        if (Arrays.equals(radio.voice().hear(), words)) {
          return true;
        }
      }
      return false;
    } finally {
      heard.countDown();
      talk.join();
    }
  }

  private void repeat(byte[] words, CountDownLatch heard) {
    try {
      int sent = 0;
      do {
        police.voice().say(words);
      } while (++sent < MOST_PACKETS && !heard.await(20, TimeUnit.MILLISECONDS));
    } catch (IOException | InterruptedException e) {
      throw new CompletionException(e);
    }
  }

  @Override
  public void close() {
    radio.close();
    police.close();
  }
}
