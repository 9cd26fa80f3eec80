package org.segy.gateway.media;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.segy.mikeysakke.keys.KeyId;

/** The durable counters that all calls share. Their names are part of the stored format. */
final class IndexSupplies implements AutoCloseable {
  static final int STREAM_BLOCK = 1 << 12;
  static final int SRTCP_BLOCK = 1 << 17;

  private final IndexStore store;
  private final MeterRegistry registry;
  private final Map<String, IndexSupply> supplies = new ConcurrentHashMap<>();
  // Its queue holds at most one task for each supply.
  private final ExecutorService background =
      Executors.newSingleThreadExecutor(task -> PacketLoop.daemon(task, "segy-media-indexes"));

  IndexSupplies(IndexStore store, MeterRegistry registry) {
    this.store = store;
    this.registry = registry;
    groupStreams().refillSoon();
  }

  /** Serial numbers for {@link GroupStream}. One counter serves all GMKs, so no new key waits. */
  IndexSupply groupStreams() {
    return supply("group-streams", STREAM_BLOCK, GroupStream.SERIALS);
  }

  /** SRTCP indexes under one SPK, whatever the SSRC. */
  IndexSupply srtcp(KeyId spkId) {
    return supply("srtcp-" + spkId, SRTCP_BLOCK, ControlChannel.SPK_INDEXES);
  }

  private IndexSupply supply(String counter, int block, long limit) {
    return supplies.computeIfAbsent(
        counter,
        name -> {
          IndexSupply supply = new IndexSupply(store, background, name, block, limit);
          Gauge.builder("segy.media.indexes.left", supply::left)
              .description("Values that a durable counter has left")
              .tag("counter", name)
              .register(registry);
          return supply;
        });
  }

  @Override
  public void close() {
    background.shutdown();
  }
}
