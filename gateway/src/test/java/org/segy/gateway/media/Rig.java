package org.segy.gateway.media;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;

/** A relay on loopback. After each test it checks that nothing is left open and nothing threw. */
final class Rig implements AfterEachCallback {
  static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final SecureRandom RANDOM = new SecureRandom();

  final TestStore store = new TestStore();
  final SimpleMeterRegistry registry = new SimpleMeterRegistry();
  // Below the ephemeral ports. The relay passes over any that another test holds.
  final int firstPort = 10_000 + 2 * RANDOM.nextInt(4000);
  MediaRelay relay = start(600);
  int expectedFaults;

  private final List<Peer> peers = new ArrayList<>();

  /** A bridge with a peer at each leg. */
  record Call(Bridge bridge, Peer a, Peer b) {}

  static TransportedKey key(KeyType type) {
    return TransportedKey.random(type, RANDOM);
  }

  static void until(Callable<Boolean> condition) {
    await().pollDelay(Duration.ZERO).pollInterval(Duration.ofMillis(2)).until(condition);
  }

  Call call() throws IOException, RefusedException {
    return call(LOOPBACK, LOOPBACK);
  }

  Call call(InetAddress localA, InetAddress localB) throws IOException, RefusedException {
    Bridge bridge = relay.open(localA, localB);
    return new Call(bridge, peer(bridge.a()), peer(bridge.b()));
  }

  Peer peer(Leg leg) throws IOException {
    Peer peer = new Peer(leg);
    peers.add(peer);
    return peer;
  }

  void restart(int ports) {
    relay.close();
    registry.clear();
    relay = start(ports);
  }

  private MediaRelay start(int ports) {
    return new MediaRelay(
        new MediaSettings(firstPort, firstPort + ports - 1, 46, 1), store, registry);
  }

  int gauge(String name) {
    return (int) registry.get("segy.media." + name).gauge().value();
  }

  int dropped(String reason) {
    return (int) registry.get("segy.media.packets.dropped").tag("reason", reason).counter().count();
  }

  void awaitDropped(String reason, int count) {
    until(() -> dropped(reason) >= count);
    assertThat(dropped(reason)).isEqualTo(count);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    relay.close();
    peers.forEach(Peer::close);
    assertThat(gauge("ports")).isZero();
    assertThat(gauge("keys")).isZero();
    assertThat(dropped("fault")).isEqualTo(expectedFaults);
    assertThat(store.callingThreads).doesNotContain("segy-media-0");
  }
}
