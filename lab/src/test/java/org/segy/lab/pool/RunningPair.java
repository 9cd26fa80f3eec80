package org.segy.lab.pool;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.function.Executable;
import org.segy.lab.calls.Conversation;
import org.segy.lab.calls.Receptionist;
import org.segy.lab.groups.GroupServer;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;

/** A pair with its patch up, and the key under which the police talk. */
final class RunningPair implements AutoCloseable {
  private static final SecureRandom RANDOM = new SecureRandom();

  final Pair pair;
  final TransportedKey gmk = newGmk();
  PatchedCall patch;

  RunningPair() throws Exception {
    pair = new Pair();
    pair.policeGms.put(Pair.POLICE_GROUP, gmk, GroupServer.about(KeyType.GMK, Pair.POLICE_GROUP));
    CompletableFuture<PatchedCall> first = PatchedCall.next(pair);
    pair.start();
    patch = first.join();
  }

  /** Whatever a test has left down or aimed elsewhere. */
  Pair mended() throws Exception {
    pair.startNodes();
    for (Receptionist peer : List.of(pair.police, pair.fire, pair.radio)) {
      pair.viaDispatcher(peer.site());
    }
    return pair;
  }

  /** Does something that must move the patch, and waits until it has. */
  void movingThePatch(Executable cause) throws Throwable {
    CompletableFuture<PatchedCall> next = PatchedCall.next(pair);
    cause.execute();
    patch.close();
    patch = next.join();
  }

  @Override
  public void close() {
    pair.close();
  }

  static TransportedKey newGmk() {
    return TransportedKey.random(KeyType.GMK, RANDOM);
  }

  static void eventually(ThrowingRunnable check) {
    await()
        .atMost(Duration.ofSeconds(60))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(100))
        .ignoreExceptionsInstanceOf(IOException.class)
        .untilAsserted(check);
  }

  /** A call from the user "al" to the user "bo", answered and heard. */
  static Conversation connect(Receptionist from, Receptionist to, String... headers)
      throws Exception {
    Conversation call =
        new Conversation(from.site(), from.site().uri("al"), to, to.site().uri("bo"));
    call.ring(headers);
    call.answer();
    assertHeard(call);
    return call;
  }

  static void assertHeard(Conversation call) throws IOException {
    assertThat(call.caller().voice().reaches(call.callee().voice(), 3)).isTrue();
    assertThat(call.callee().voice().reaches(call.caller().voice(), 3)).isTrue();
  }
}
