package org.segy.mikeysakke.sakke;

import java.util.Arrays;
import java.util.List;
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
  /** A table costs a quarter of a pairing, and is wasted on a key that is seldom used. */
  static final int USES_BEFORE_TABLE = 2;

  private final long[][] point;
  private final Semaphore tablesLeft;
  private final AtomicLong uses = new AtomicLong();
  private boolean tableClaimed;
  private volatile @Nullable List<long[][]> table;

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
          if (uses.incrementAndGet() > USES_BEFORE_TABLE && claimTable()) {
            table = MillerLines.tabulate(f, point);
          }
          List<long[][]> lines = table;
          return Pairing.of(f, lines == null ? new MillerLines(f, point) : lines.iterator(), other);
        });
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
      List<long[][]> lines = table;
      if (lines != null) {
        MillerLines.erase(lines);
        table = null;
        tablesLeft.release();
      }
    } finally {
      lock.writeLock().unlock();
    }
  }
}
