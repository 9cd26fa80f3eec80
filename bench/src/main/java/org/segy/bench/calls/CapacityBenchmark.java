package org.segy.bench.calls;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.segy.gateway.runtime.Workers;
import org.segy.lab.ServeProcess;
import org.segy.lab.calls.Conversation;

/** What the gateway holds for 200 and then 2,000 calls, with its heap capped at 512 MB. */
public final class CapacityBenchmark {
  private static final int FEW = 200;
  private static final int MANY = 2000;
  private static final int CALLERS = 3;

  private final TwoAgencies agencies;
  private final ServeProcess service;
  private final Queue<Conversation> calls = new ConcurrentLinkedQueue<>();
  private final ExecutorService callers = Executors.newCachedThreadPool(Workers.daemons("caller"));

  private CapacityBenchmark(TwoAgencies agencies) throws IOException, InterruptedException {
    this.agencies = agencies;
    this.service = agencies.joinByGateway("separate"); // The costlier kind: each leg has its key.
  }

  public static void main(String[] arguments) throws Exception {
    try (TwoAgencies agencies = new TwoAgencies()) {
      new CapacityBenchmark(agencies).run();
    }
  }

  private void run() throws Exception {
    growTo(FEW); // So that classes, tables and threads are there before anything is counted.
    hangUpAll();
    Footprint idle = measure();
    growTo(FEW);
    Footprint few = measure();
    growTo(MANY);
    Footprint many = measure();
    hangUpAll();
    measure();
    System.out.printf(
        "capacity: %d calls in %.0f MB of 512; %.1f KB a call up to %d, and %.1f KB from there%n",
        MANY,
        many.heapMegabytes(),
        1000 * (few.heapMegabytes() - idle.heapMegabytes()) / FEW,
        FEW,
        1000 * (many.heapMegabytes() - few.heapMegabytes()) / (MANY - FEW));
  }

  private void growTo(int count) throws Exception {
    AtomicInteger wanted = new AtomicInteger(count - calls.size());
    List<Callable<Boolean>> tasks = new ArrayList<>();
    for (int i = 0; i < CALLERS; i++) {
      int user = i;
      tasks.add(
          () -> {
            while (wanted.getAndDecrement() > 0) {
              calls.add(agencies.connect(user));
            }
            return true;
          });
    }
    for (Future<Boolean> task : callers.invokeAll(tasks)) {
      task.get();
    }
  }

  private void hangUpAll() throws IOException, InterruptedException {
    for (Conversation call = calls.poll(); call != null; call = calls.poll()) {
      call.hangUp();
      call.close();
    }
  }

  /** Every call must still carry speech both ways. */
  private Footprint measure() throws IOException, InterruptedException {
    for (Conversation call : calls) {
      TwoAgencies.requireSpeech(call);
    }
    Footprint.awaitTransactions();
    Footprint footprint = Footprint.of(service);
    System.out.printf(
        "%4.0f calls: %s; %s%n",
        service.metric("segy_calls_active"), footprint, Footprint.loadAverage());
    return footprint;
  }
}
