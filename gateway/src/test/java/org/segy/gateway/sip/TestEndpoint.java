package org.segy.gateway.sip;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.Delayed;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;

/** An endpoint on loopback whose timers fire only when the test moves time on. */
final class TestEndpoint implements AutoCloseable, SipTls {
  final SipEndpoint sip;

  private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
  private final List<Due> timers = new ArrayList<>();
  private long now;

  TestEndpoint(SipPeer... peers) throws IOException {
    List<SipAddress> listeners =
        List.of(
            SipAddress.parse("sip:127.0.0.1:0"), SipAddress.parse("sip:127.0.0.1:0;transport=tcp"));
    sip = SipEndpoint.bind(new SipLoop(new StillTime()), listeners, List.of(peers), this, meters);
  }

  static SipPeer peer(String name, Duration probeInterval, SipAddress... addresses) {
    return new SipPeer(
        name, List.of(addresses), Optional.empty(), probeInterval, Duration.ofMinutes(30));
  }

  void start(RawPeer... peers) {
    for (RawPeer peer : peers) {
      peer.talkTo(sip.listening().get(0));
    }
    sip.start();
  }

  SipAddress tcp() {
    return sip.listening().get(1);
  }

  <T> T onLoop(Callable<T> task) throws Exception {
    FutureTask<T> result = new FutureTask<>(task);
    sip.loop().execute(result);
    return result.get(20, TimeUnit.SECONDS);
  }

  void run(Runnable task) throws Exception {
    onLoop(Executors.callable(task));
  }

  void pass(double seconds) throws Exception {
    run(() -> runTimersUntil(now + (long) (1000 * seconds)));
  }

  private void runTimersUntil(long end) {
    while (true) {
      Optional<Due> next =
          timers.stream().filter(due -> due.at <= end).min(Comparator.comparing(due -> due.at));
      if (next.isEmpty()) {
        now = end;
        return;
      }
      timers.remove(next.get());
      now = next.get().at;
      next.get().run();
    }
  }

  /** Lets every transaction expire, and checks that nothing is left. */
  void assertIdle() throws Exception {
    pass(40);
    pass(40);
    pass(40);
    assertThat(meters.find("segy.sip.dialogs").gauges()).extracting(Gauge::value).containsOnly(0.0);
    assertThat(onLoop(() -> timers.stream().filter(due -> !due.isCancelled()).count())).isZero();
  }

  double dropped(String reason) {
    return meters.find("segy.sip.dropped").tag("reason", reason).counters().stream()
        .mapToDouble(Counter::count)
        .sum();
  }

  static <T> T next(BlockingQueue<T> queue) throws InterruptedException {
    T item = queue.poll(20, TimeUnit.SECONDS);
    assertThat(item).isNotNull();
    return item;
  }

  @Override
  public SSLContext server() {
    throw new UnsupportedOperationException();
  }

  @Override
  public SSLContext client(String peer) {
    throw new UnsupportedOperationException();
  }

  @Override
  public String peerOf(X509Certificate[] chain) {
    throw new UnsupportedOperationException();
  }

  @Override
  public boolean isDispatcher(X509Certificate[] chain) {
    return false;
  }

  @Override
  public boolean dispatcherSpeaksFor(String peer) {
    return false;
  }

  @Override
  public boolean hasKey() {
    return true;
  }

  @Override
  public void close() {
    sip.close();
  }

  private final class StillTime extends ScheduledThreadPoolExecutor {
    StillTime() {
      super(1);
    }

    @Override
    public ScheduledFuture<?> schedule(Runnable task, long delay, TimeUnit unit) {
      if (delay == 0) {
        return super.schedule(task, 0, unit);
      }
      Due due = new Due(task, now + unit.toMillis(delay));
      timers.add(due);
      return due;
    }
  }

  private static final class Due extends FutureTask<Void> implements ScheduledFuture<Void> {
    final long at;

    Due(Runnable task, long at) {
      super(task, null);
      this.at = at;
    }

    @Override
    public long getDelay(TimeUnit unit) {
      throw new UnsupportedOperationException();
    }

    @Override
    public int compareTo(Delayed other) {
      throw new UnsupportedOperationException();
    }
  }
}
