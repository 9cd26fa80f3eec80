package org.segy.gateway.cli;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.function.IntConsumer;

/** Says how far a long job has got, now and then. A short job says nothing. */
final class Progress implements IntConsumer {
  private static final long PAUSE = Duration.ofSeconds(2).toNanos();

  private final PrintWriter err;
  private final int total;
  private long lastReport = System.nanoTime();
  private int done;

  Progress(PrintWriter err, int total) {
    this.err = err;
    this.total = total;
  }

  @Override
  public synchronized void accept(int more) {
    done += more;
    if (done < total && System.nanoTime() - lastReport >= PAUSE) {
      err.printf("%d of %d recipients%n", done, total);
      lastReport = System.nanoTime();
    }
  }
}
