package org.segy.bench.media;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.segy.bench.Samples;

/** {@code bench/run media}. The contenders take turns, so that all see the same load. */
public final class MediaBenchmark {
  private static final int WARM_UP_ROUNDS = 3;
  private static final int ROUNDS = 5;
  private static final int ROUND_SECONDS = 2;
  private static final long PACKETS =
      (long) ROUNDS * ROUND_SECONDS * Load.PACKETS_A_SECOND * Load.STREAMS;

  private final String name;
  private final @Nullable Relay relay;
  private final Load load;
  private final Samples delays = new Samples();
  private long arrived;
  private long cpuNanos;

  private MediaBenchmark(String name, @Nullable Relay relay, Load load) {
    this.name = name;
    this.relay = relay;
    this.load = load;
  }

  public static void main(String[] arguments) throws IOException {
    try (Relay segyRelay = new SegyRelay();
        Relay rtpengineRelay = new Rtpengine();
        Load segyLoad = new Load(segyRelay);
        Load rtpengineLoad = new Load(rtpengineRelay);
        Load directLoad = new Load(null)) {
      compare(
          new MediaBenchmark("segy", segyRelay, segyLoad),
          new MediaBenchmark("rtpengine", rtpengineRelay, rtpengineLoad),
          new MediaBenchmark("no relay", null, directLoad));
    }
  }

  private static void compare(MediaBenchmark segy, MediaBenchmark rtpengine, MediaBenchmark direct)
      throws IOException {
    for (int round = 0; round < WARM_UP_ROUNDS; round++) {
      segy.load.talk(ROUND_SECONDS);
    }
    rtpengine.load.talk(ROUND_SECONDS);
    List<MediaBenchmark> all = List.of(segy, rtpengine, direct);
    for (int round = 0; round < ROUNDS; round++) {
      for (MediaBenchmark contender : all) {
        contender.measure();
      }
    }
    print("%d streams, %d packets each run, plain RTP to %s", Load.STREAMS, PACKETS, Relay.SUITE);
    print("%-10s %8s %14s %12s %12s", "", "lost", "CPU us/packet", "median ms", "p99 ms");
    all.forEach(MediaBenchmark::printRow);
    print(
        "media: %.2f of rtpengine's CPU per packet, %d lost, %.2f ms added at p99",
        segy.cpuMicros() / rtpengine.cpuMicros(),
        PACKETS - segy.arrived,
        segy.p99Millis() - direct.p99Millis());
  }

  private void measure() throws IOException {
    long before = cpuSoFar();
    long[] round = load.talk(ROUND_SECONDS);
    cpuNanos += cpuSoFar() - before;
    arrived += round.length;
    for (long delay : round) {
      delays.add(delay);
    }
  }

  private long cpuSoFar() {
    return relay == null ? 0 : relay.cpu().toNanos();
  }

  private double cpuMicros() {
    return cpuNanos / 1e3 / arrived;
  }

  private double p99Millis() {
    return delays.quantile(0.99) / 1e6;
  }

  private void printRow() {
    print(
        "%-10s %8d %14.1f %12.2f %12.2f",
        name, PACKETS - arrived, cpuMicros(), delays.medianMillis(), p99Millis());
  }

  private static void print(String format, Object... values) {
    System.out.println(String.format(Locale.ROOT, format, values));
  }
}
