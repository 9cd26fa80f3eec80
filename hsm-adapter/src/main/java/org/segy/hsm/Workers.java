package org.segy.hsm;

import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.xipki.pkcs11.wrapper.PKCS11Exception;

/** The threads that enter the module. A native call cannot be interrupted, only abandoned. */
final class Workers {
  private static final int THREADS = 8;
  private static final int QUEUE = 256;

  private final Duration deadline;
  private final ThreadPoolExecutor pool;

  Workers(String name, Duration deadline) {
    this.deadline = deadline;
    this.pool =
        new ThreadPoolExecutor(
            THREADS, THREADS, 0, TimeUnit.SECONDS, new ArrayBlockingQueue<>(QUEUE), daemons(name));
  }

  /** A thread that is stuck in a module must not keep the process alive. */
  static ThreadFactory daemons(String name) {
    return task -> {
      Thread thread = new Thread(task, name);
      thread.setDaemon(true);
      return thread;
    };
  }

  /**
   * Waits for the task until the deadline.
   *
   * @throws RejectedExecutionException if the queue is full
   */
  <T> T run(Callable<T> task)
      throws PKCS11Exception, HsmUnavailableException, TimeoutException, InterruptedException {
    FutureTask<T> result = new FutureTask<>(task);
    pool.execute(result);
    try {
      return result.get(deadline.toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof PKCS11Exception failure) {
        throw failure;
      }
      if (e.getCause() instanceof HsmUnavailableException refusal) {
        throw refusal;
      }
      throw new IllegalStateException("a token call broke", e);
    } finally {
      if (result.cancel(false)) {
        pool.remove(result);
      }
    }
  }

  void shutdown() {
    pool.shutdown();
  }
}
