package org.segy.gateway.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LivenessTest {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  @Test
  void aThreadIsAliveUntilItLeavesATaskWaitingTooLong() {
    Queue<Runnable> loop = new ArrayDeque<>();
    AtomicLong now = new AtomicLong();
    Heartbeat heartbeat = new Heartbeat(loop::add, now::get);

    assertThat(heartbeat.getAsBoolean()).isTrue();
    now.addAndGet(Heartbeat.PATIENCE.toNanos() - 1);
    assertThat(heartbeat.getAsBoolean()).isTrue();
    now.incrementAndGet();
    assertThat(heartbeat.getAsBoolean()).isFalse();
    assertThat(loop).hasSize(1);
    loop.remove().run();
    assertThat(heartbeat.getAsBoolean()).isTrue();
  }

  @Test
  void aDeadlockIsNoticed() {
    Checks liveness = Checks.ofLiveness();
    assertThat(liveness.failing()).isEmpty();
    ReentrantLock[] locks = {new ReentrantLock(), new ReentrantLock()};
    CyclicBarrier bothHoldOne = new CyclicBarrier(2);
    ExecutorService threads = Executors.newCachedThreadPool();
    for (int own : new int[] {0, 1}) {
      var unused =
          threads.submit(
              () -> {
                locks[own].lock();
                bothHoldOne.await();
                locks[1 - own].lockInterruptibly();
                return true;
              });
    }
    try {
      await().atMost(PATIENCE).until(() -> liveness.failing().contains("locks"));
    } finally {
      threads.shutdownNow();
    }
  }

  @Test
  void theWatchdogIsFedOnlyWhileTheChecksPass(@TempDir Path directory) throws Exception {
    Path told = directory.resolve("told");
    Process socat =
        new ProcessBuilder("socat", "-u", "UNIX-RECV:notify", "STDOUT")
            .directory(directory.toFile())
            .redirectOutput(told.toFile())
            .start();
    AtomicInteger asked = new AtomicInteger();
    Checks liveness = new Checks();
    liveness.add("loop", () -> asked.incrementAndGet() <= 2);
    Path socket = directory.resolve("notify");
    try (Systemd systemd =
        new Systemd(Map.of("NOTIFY_SOCKET", socket.toString(), "WATCHDOG_USEC", "200000"))) {
      await().atMost(PATIENCE).until(() -> Files.exists(socket));

      systemd.ready(liveness);
      await().atMost(PATIENCE).until(() -> asked.get() > 4);
      systemd.stopping();

      await().atMost(PATIENCE).until(() -> Files.readString(told).contains("STOPPING"));
      assertThat(told).hasContent("READY=1WATCHDOG=1WATCHDOG=1STOPPING=1");
    } finally {
      socat.destroyForcibly().waitFor();
    }
  }
}
