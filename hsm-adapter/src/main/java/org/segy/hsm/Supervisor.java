package org.segy.hsm;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.segy.hsm.Connection.Operation;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.xipki.pkcs11.wrapper.PKCS11Exception;
import org.xipki.pkcs11.wrapper.PKCS11Module;
import org.xipki.pkcs11.wrapper.Session;

/** Runs a token's calls, notices when the token goes, and brings it back into service. */
final class Supervisor {
  private static final Logger LOG = LoggerFactory.getLogger(Supervisor.class);
  private static final Duration PROBE_INTERVAL = Duration.ofMillis(500);
  private static final int DEADLINES_UNTIL_HUNG = 4;

  private final TokenSettings settings;
  private final Library library;
  private final Availability availability;
  private final Workers workers;
  private final ScheduledExecutorService monitor;
  private final List<Operation<?>> checks = new CopyOnWriteArrayList<>();
  private @Nullable Connection connection;
  private volatile long watchedAt = System.nanoTime();

  Supervisor(TokenSettings settings, Availability availability) throws HsmUnavailableException {
    this.settings = settings;
    this.availability = availability;
    this.library = Libraries.acquire(settings);
    this.workers = new Workers("hsm-call", settings.deadline());
    this.monitor = Executors.newSingleThreadScheduledExecutor(Workers.daemons("hsm-monitor"));
  }

  /** Logs in, and starts to probe. */
  void start() throws HsmUnavailableException {
    call(this::runChecks);
    availability.started();
    long interval = PROBE_INTERVAL.toMillis();
    var unused = monitor.scheduleWithFixedDelay(this::watch, interval, interval, MILLISECONDS);
  }

  /** Adds a check that the token must pass to stay in service, and to return to it. */
  void insistOn(Operation<?> check) {
    checks.add(check);
  }

  /**
   * Runs an operation within the deadline. A PKCS#11 error or a late answer takes the token out of
   * service; a refusal by the operation itself does not.
   */
  <T> T call(Operation<T> operation) throws HsmUnavailableException {
    availability.require();
    try {
      return workers.run(() -> library.use(settings, module -> inService(module).run(operation)));
    } catch (PKCS11Exception e) {
      throw lose(HsmUnavailableException.failed(settings, e));
    } catch (TimeoutException e) {
      throw lose(
          new HsmUnavailableException(
              "%s did not answer within %d ms; check the device and its connection"
                  .formatted(settings, settings.deadline().toMillis())));
    } catch (RejectedExecutionException e) {
      availability.require();
      throw new HsmUnavailableException(settings + " has too many calls waiting; try again later");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new HsmUnavailableException("interrupted while waiting for " + settings);
    }
  }

  private HsmUnavailableException lose(HsmUnavailableException cause) {
    availability.lost(cause.getMessage());
    return cause;
  }

  private Connection inService(PKCS11Module module)
      throws PKCS11Exception, HsmUnavailableException {
    // The token may have gone while this call was in the queue.
    availability.require();
    try {
      return connect(module);
    } catch (HsmUnavailableException e) {
      throw lose(e);
    }
  }

  private synchronized Connection connect(PKCS11Module module)
      throws PKCS11Exception, HsmUnavailableException {
    Connection current = connection;
    if (current == null || current.isStale()) {
      disconnect();
      current = Connection.open(library, module, settings, this::runChecks);
      connection = current;
    }
    return current;
  }

  private void disconnect() {
    Connection old;
    synchronized (this) {
      old = connection;
      connection = null;
    }
    if (old != null) {
      old.close();
    }
  }

  private boolean runChecks(Connection current, Session session)
      throws PKCS11Exception, HsmUnavailableException {
    if (!Login.isActive(session)) {
      throw new HsmUnavailableException(settings + " has ended the login; check the device's log");
    }
    for (Operation<?> check : checks) {
      check.on(current, session);
    }
    return true;
  }

  boolean isHung() {
    Duration longest = settings.deadline().plus(PROBE_INTERVAL).multipliedBy(DEADLINES_UNTIL_HUNG);
    return System.nanoTime() - watchedAt > longest.toNanos();
  }

  private void watch() {
    watchedAt = System.nanoTime();
    try {
      if (availability.outage().isEmpty()) {
        probe();
      } else {
        recover();
      }
    } catch (RuntimeException e) {
      // An exception that escaped would end the schedule, and with it all recovery.
      LOG.debug("Watching {} failed", settings, e);
      availability.lost(settings + " gave an answer that makes no sense: " + e);
    }
  }

  private void probe() {
    try {
      call(
          (current, session) -> {
            try {
              return runChecks(current, session);
            } catch (HsmUnavailableException e) {
              throw lose(e);
            }
          });
    } catch (HsmUnavailableException e) {
      // Either the loss is on record by now, or the queue is full, which is not a loss.
      LOG.debug("Probe refused: {}", e.getMessage());
    }
  }

  /** Has no deadline: callers are being refused meanwhile, and a second attempt would hang too. */
  private void recover() {
    disconnect();
    library.restart();
    try {
      library.use(settings, this::connect);
      availability.restored();
    } catch (PKCS11Exception e) {
      availability.lost(HsmUnavailableException.failed(settings, e).getMessage());
    } catch (HsmUnavailableException e) {
      availability.lost(e.getMessage());
    }
  }

  /** Waits for the module to be released, but no longer than the deadline. */
  void close() {
    if (!availability.close()) {
      return;
    }
    workers.shutdown();
    monitor.execute(
        () -> {
          disconnect();
          Libraries.release(library);
        });
    monitor.shutdown();
    try {
      if (!monitor.awaitTermination(settings.deadline().toMillis(), MILLISECONDS)) {
        LOG.warn("Abandoned {}, which does not answer", settings);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
