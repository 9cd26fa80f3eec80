package org.segy.bench.calls;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.segy.lab.ServeProcess;
import org.segy.lab.calls.SipText;

/** What a process holds. The heap is what is live after a full collection. */
record Footprint(double heapMegabytes, long threads, long sockets) {
  static Footprint of(ServeProcess process) throws IOException, InterruptedException {
    Path proc = Path.of("/proc", "" + process.pid());
    try (Stream<Path> threads = Files.list(proc.resolve("task"));
        Stream<Path> files = Files.list(proc.resolve("fd"))) {
      long threadCount = threads.count();
      long sockets = files.filter(Footprint::isSocket).count();
      return new Footprint(liveOctets(process) / 1e6, threadCount, sockets);
    }
  }

  private static boolean isSocket(Path descriptor) {
    try {
      return Files.readSymbolicLink(descriptor).toString().startsWith("socket:");
    } catch (IOException e) {
      return false; // It has just been closed.
    }
  }

  /** The serial collector leaves some dead objects in place, but for every fourth collection. */
  private static long liveOctets(ServeProcess process) throws IOException, InterruptedException {
    long least = Long.MAX_VALUE;
    for (int i = 0; i < 4; i++) {
      least = Math.min(least, collect(process));
    }
    return least;
  }

  private static long collect(ServeProcess process) throws IOException, InterruptedException {
    Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
    Process histogram =
        new ProcessBuilder(jcmd.toString(), "" + process.pid(), "GC.class_histogram")
            .redirectErrorStream(true)
            .start();
    String output = new String(histogram.getInputStream().readAllBytes(), UTF_8);
    histogram.waitFor();
    return Long.parseLong(
        SipText.find("^Total +\\d+ +(\\d+)", output)
            .orElseThrow(() -> new IOException("jcmd failed: " + output)));
  }

  /** SIP remembers a transaction for 32 s. */
  static void awaitTransactions() throws InterruptedException {
    Thread.sleep(35_000);
  }

  static String loadAverage() {
    return "load average %.1f"
        .formatted(ManagementFactory.getOperatingSystemMXBean().getSystemLoadAverage());
  }

  @Override
  public String toString() {
    return "%6.1f MB of heap, %3d threads, %5d sockets".formatted(heapMegabytes, threads, sockets);
  }
}
