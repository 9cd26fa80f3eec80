package org.segy.mikeysakke.sakke;

import java.util.Arrays;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.math.Field;

/** A secret point of order q, which tabulates its Miller lines once it is in regular use. */
final class SecretPoint implements AutoCloseable {
  /** There are few tables to go round, so a key that is seldom used gets none. */
  static final int USES_BEFORE_TABLE = 2;

  private final long[][] point;
  private final Semaphore tablesLeft;
  private final AtomicLong uses = new AtomicLong();
  private boolean tableClaimed;
  private volatile @Nullable LineTable table;

  /** Uses share it, and erasure takes it alone. */
  private final ReadWriteLock lock = new ReentrantReadWriteLock();

  private boolean erased;

  SecretPoint(long[][] point, Semaphore tablesLeft) {
    this.point = new long[][] {point[0].clone(), point[1].clone()};
    this.tablesLeft = tablesLeft;
  }

  Secret encoded() {
    try (Field f = new Field(Parameters.P)) {
      return whileIntact(() -> Secret.takeFrom(Parameters.CURVE.encode(f, point)));
    }
  }

  long[] pairWith(Field f, long[][] other) {
    return whileIntact(
        () -> {
          if (uses.incrementAndGet() > USES_BEFORE_TABLE) {
            tabulate(f);
          }
          LineTable lines = table;
          return Pairing.of(
              f, lines == null ? new MillerLines(f, point).at(other) : lines.at(f, other));
        });
  }

  void tabulate() {
    try (Field f = new Field(Parameters.P)) {
      whileIntact(() -> tabulate(f));
    }
  }

  /** False if it has a table already, or none is free. */
  private boolean tabulate(Field f) {
    boolean claimed = claimTable();
    if (claimed) {
      table = new LineTable(f, point);
    }
    return claimed;
  }

  private synchronized boolean claimTable() {
    if (tableClaimed || !tablesLeft.tryAcquire()) {
      return false;
    }
    tableClaimed = true;
    return true;
  }

  private <T> T whileIntact(Supplier<T> use) {
    lock.readLock().lock();
    try {
      if (erased) {
        throw new IllegalStateException("receiver key used after erasure");
      }
      return use.get();
    } finally {
      lock.readLock().unlock();
    }
  }

  @Override
  public void close() {
    lock.writeLock().lock();
    try {
      erased = true;
      Arrays.fill(point[0], 0);
      Arrays.fill(point[1], 0);
      LineTable lines = table;
      if (lines != null) {
        lines.erase();
        table = null;
        tablesLeft.release();
      }
    } finally {
      lock.writeLock().unlock();
    }
  }
}
