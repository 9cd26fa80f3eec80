package org.segy.gateway.media;

import io.micrometer.core.instrument.MeterRegistry;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.segy.gateway.media.srtp.MasterKey;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Sealer;
import org.segy.gateway.media.srtp.SrtpReceiver;
import org.segy.gateway.media.srtp.Status;
import org.segy.gateway.media.srtp.Suite;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;

/** Carries the media of every call. Thread-safe. */
public final class MediaRelay implements AutoCloseable {
  private final MediaSettings settings;
  private final Meters meters;
  private final IndexSupplies indexes;
  private final List<PacketLoop> loops;
  private final Map<InetAddress, PortPool> pools = new HashMap<>();
  private boolean closed;

  /** Starts the relay's threads. No port is bound until a call needs it. */
  public MediaRelay(MediaSettings settings, IndexStore store, MeterRegistry registry) {
    loadCiphers();
    this.settings = settings;
    this.meters = new Meters(registry);
    this.indexes = new IndexSupplies(store, registry);
    this.loops =
        IntStream.range(0, settings.threads())
            .mapToObj(number -> new PacketLoop("segy-media-" + number, meters))
            .toList();
  }

  /**
   * Binds the ports of a new call, each leg on the local address that faces its peer.
   *
   * @throws RefusedException as {@link Refusal#BUSY}, if the ports cannot be had
   */
  public synchronized Bridge open(InetAddress localA, InetAddress localB) throws RefusedException {
    if (closed) {
      throw new RefusedException(Refusal.BUSY, "the media relay has stopped");
    }
    PacketLoop loop = Collections.min(loops, Comparator.comparingInt(PacketLoop::load));
    Bridge bridge = new Bridge(pool(localA), pool(localB), loop, indexes, meters);
    loop.add(bridge);
    return bridge;
  }

  /** The JDK's first use of a cipher is slow, and would otherwise fall on a packet thread. */
  private static void loadCiphers() {
    Packet header = Packet.of(HexFormat.of().parseHex("800000000000000000000000"));
    Packet sealed = new Packet();
    for (Suite suite : Suite.values()) {
      try (Secret zeros = Secret.takeFrom(new byte[suite.keyAndSaltOctets()]);
          MasterKey key = MasterKey.of(suite, zeros, new byte[0]);
          Sealer sealer = Sealer.srtp(key);
          SrtpReceiver receiver = new SrtpReceiver(key)) {
        sealer.seal(header, 0, sealed);
        if (receiver.open(sealed, new Packet()) != Status.OK) {
          throw new IllegalStateException(suite + " fails its self-test");
        }
      }
    }
  }

  /** Whether every packet thread has been round within the time. It never blocks. */
  public boolean hasTurnedWithin(Duration time) {
    return loops.stream().allMatch(loop -> loop.lateness().compareTo(time) < 0);
  }

  private PortPool pool(InetAddress address) {
    return pools.computeIfAbsent(address, local -> new PortPool(local, settings, meters));
  }

  /**
   * Has indexes under an SPK reserved in the background, so that the first call need not wait for
   * the store, which in an emergency may be away.
   */
  public void reserveFor(KeyId spk) {
    indexes.srtcp(spk).refillSoon();
  }

  /** Closes every bridge that is still open. */
  @Override
  public synchronized void close() {
    closed = true;
    loops.forEach(PacketLoop::close);
    indexes.close();
  }
}
