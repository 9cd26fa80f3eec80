package org.segy.hsm;

import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKF_OS_LOCKING_OK;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKR_CRYPTOKI_ALREADY_INITIALIZED;

import iaik.pkcs.pkcs11.wrapper.CK_C_INITIALIZE_ARGS;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.xipki.pkcs11.wrapper.PKCS11Exception;
import org.xipki.pkcs11.wrapper.PKCS11Module;

/**
 * One loaded PKCS#11 module, which several tokens may share.
 *
 * <p>{@code C_Finalize} during another call can crash the process, so every call holds the read
 * lock. Handles are reused after it, so each belongs to an {@link #epoch}.
 */
final class Library {
  private static final Logger LOG = LoggerFactory.getLogger(Library.class);
  private static final Duration WAIT_FOR_CALLS = Duration.ofMillis(250);
  private static final Duration BETWEEN_DISTURBING_RESTARTS = Duration.ofSeconds(5);

  private final Path file;
  private final PKCS11Module module;
  private final ReadWriteLock calls = new ReentrantReadWriteLock();
  private final AtomicInteger epoch = new AtomicInteger();
  private final AtomicInteger connections = new AtomicInteger();
  private boolean initialised;
  private volatile long restartedAt = System.nanoTime() - BETWEEN_DISTURBING_RESTARTS.toNanos();

  Library(Path file, PKCS11Module module) {
    this.file = file;
    this.module = module;
  }

  /** Work on an initialised module. */
  interface Call<T> {
    T on(PKCS11Module module) throws PKCS11Exception, HsmUnavailableException;
  }

  Path file() {
    return file;
  }

  int epoch() {
    return epoch.get();
  }

  <T> T use(TokenSettings settings, Call<T> call) throws PKCS11Exception, HsmUnavailableException {
    calls.readLock().lock();
    try {
      initialise(settings);
      return call.on(module);
    } finally {
      calls.readLock().unlock();
    }
  }

  /** Runs clean-up for handles of the given epoch, unless they have gone with it. */
  void ifStillIn(int handleEpoch, Runnable cleanUp) {
    calls.readLock().lock();
    try {
      if (epoch() == handleEpoch) {
        cleanUp.run();
      }
    } finally {
      calls.readLock().unlock();
    }
  }

  void connected() {
    connections.incrementAndGet();
  }

  void disconnected() {
    connections.decrementAndGet();
  }

  /**
   * Makes the next call start the module afresh, which many modules need before they see a token
   * return. That makes the module's healthy tokens log in again, so it is rare while there are any.
   */
  void restart() {
    if (connections.get() == 0
        || System.nanoTime() - restartedAt >= BETWEEN_DISTURBING_RESTARTS.toNanos()) {
      restartedAt = System.nanoTime();
      finalise();
    }
  }

  /** Returns false, having done nothing, if a call is stuck inside the module. */
  boolean finalise() {
    try {
      if (!calls.writeLock().tryLock(WAIT_FOR_CALLS.toNanos(), TimeUnit.NANOSECONDS)) {
        return false;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
    try {
      finaliseModule();
      return true;
    } finally {
      calls.writeLock().unlock();
    }
  }

  private synchronized void finaliseModule() {
    if (!initialised) {
      return;
    }
    initialised = false;
    epoch.incrementAndGet();
    try {
      module.finalize(null);
    } catch (PKCS11Exception e) {
      LOG.debug("C_Finalize of {} failed with {}", file, e.getErrorName());
    }
  }

  private synchronized void initialise(TokenSettings settings)
      throws PKCS11Exception, HsmUnavailableException {
    if (!initialised) {
      initialised = NativeEnvironment.with(settings.environment(), () -> start(settings));
    }
  }

  private boolean start(TokenSettings settings) throws PKCS11Exception {
    try {
      if (settings.initString().isPresent()) {
        startWith(settings.initString().get());
      } else {
        module.initialize();
      }
    } catch (PKCS11Exception e) {
      // A C_Finalize that failed leaves the module running.
      if (e.getErrorCode() != CKR_CRYPTOKI_ALREADY_INITIALIZED) {
        throw e;
      }
    }
    return true;
  }

  private void startWith(String initString) throws PKCS11Exception {
    CK_C_INITIALIZE_ARGS arguments = new CK_C_INITIALIZE_ARGS();
    arguments.flags = CKF_OS_LOCKING_OK;
    arguments.pReserved = initString;
    try {
      module.getPKCS11Module().C_Initialize(arguments, true);
    } catch (iaik.pkcs.pkcs11.wrapper.PKCS11Exception e) {
      throw module.convertException(e);
    }
  }
}
