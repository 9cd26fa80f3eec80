package org.segy.gateway.cli;

import java.util.concurrent.CountDownLatch;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Checks;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.runtime.Signals;
import org.segy.gateway.runtime.Systemd;
import org.segy.gateway.selftest.SelfTests;
import org.segy.gateway.selftest.WarmUp;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Option;

/** What both services mix in: their log, their self-tests, signals and systemd. */
final class Daemon {
  private static final Logger log = LoggerFactory.getLogger(Daemon.class);
  private static final int INTERRUPTED = 130;

  @Option(
      names = "--log-format",
      paramLabel = "FORMAT",
      defaultValue = "${env:SEGY_LOG_FORMAT:-text}",
      description =
          "text, json (one object a line), or journal (the same after a priority). Default:"
              + " $SEGY_LOG_FORMAT, or else text.")
  private Logging.Format format;

  @Option(
      names = "--warm-up",
      paramLabel = "true|false",
      arity = "1",
      defaultValue = "${env:SEGY_WARM_UP:-true}",
      description =
          "Whether to have the code of a call compiled first, so that the first call is not slow. The self-tests run either way. Default: $SEGY_WARM_UP, or else true.")
  private boolean warmUp;

  private final CountDownLatch stop = new CountDownLatch(1);

  /** Comes before anything is opened. */
  void begin(Resources resources) throws RefusedException {
    Logging.forService(format);
    SelfTests.run();
    log.info("the self-tests of {} passed", SelfTests.ALGORITHMS);
    if (warmUp) {
      WarmUp.arithmetic();
      log.info("warmed up");
    }
    resources.add(Signals.handle("TERM", stop::countDown));
    resources.add(Signals.handle("INT", this::interrupt));
  }

  boolean warmsUp() {
    return warmUp;
  }

  /** A second Ctrl-C does not wait for calls to end. */
  private void interrupt() {
    if (stop.getCount() == 0) {
      Runtime.getRuntime().halt(INTERRUPTED);
    }
    stop.countDown();
  }

  /** Reports that the service is ready, and returns when it is told to stop. */
  void awaitStop(Checks liveness) throws InterruptedException {
    try (Systemd systemd = new Systemd(System.getenv())) {
      systemd.ready(liveness);
      stop.await();
      systemd.stopping();
    }
  }
}
