package org.segy.gateway.media;

import io.micrometer.core.instrument.MeterRegistry;
import java.net.InetAddress;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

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

  private PortPool pool(InetAddress address) {
    return pools.computeIfAbsent(address, local -> new PortPool(local, settings, meters));
  }

  /** Closes every bridge that is still open. */
  @Override
  public synchronized void close() {
    closed = true;
    loops.forEach(PacketLoop::close);
    indexes.close();
  }
}
