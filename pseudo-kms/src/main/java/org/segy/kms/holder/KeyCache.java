package org.segy.kms.holder;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Scheduler;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.holder.KmsSettings.CacheBounds;

/** Identity keys of one kind. A key is erased once it has left the cache and its last use ends. */
final class KeyCache<K> {
  private final Consumer<K> eraser;
  private final BooleanSupplier mayKeep;
  private final Cache<StandIn, Loan<K>> keys;

  interface Issuer<K> {
    K issue(StandIn who) throws HsmUnavailableException;
  }

  /** A key, and a count of those who hold it: its users, and the cache. */
  static final class Loan<K> implements AutoCloseable {
    private final K key;
    private final Consumer<K> eraser;
    private final AtomicInteger holders = new AtomicInteger(2);

    private Loan(K key, Consumer<K> eraser) {
      this.key = key;
      this.eraser = eraser;
    }

    K key() {
      return key;
    }

    private boolean join() {
      return holders.updateAndGet(count -> count == 0 ? 0 : count + 1) > 0;
    }

    @Override
    public void close() {
      if (holders.decrementAndGet() == 0) {
        eraser.accept(key);
      }
    }
  }

  /** {@code mayKeep} must turn false before {@link #clear} is called. */
  KeyCache(CacheBounds bounds, Consumer<K> eraser, BooleanSupplier mayKeep) {
    this.eraser = eraser;
    this.mayKeep = mayKeep;
    this.keys =
        Caffeine.newBuilder()
            .maximumSize(bounds.identities())
            .expireAfterWrite(bounds.age())
            // So that an idle gateway erases its old keys too.
            .scheduler(Scheduler.systemScheduler())
            .executor(Runnable::run)
            .<StandIn, Loan<K>>removalListener(
                (who, loan, cause) -> {
                  if (loan != null) {
                    loan.close();
                  }
                })
            .build();
  }

  Loan<K> borrow(StandIn who, Issuer<K> issuer) throws HsmUnavailableException {
    Loan<K> cached = keys.getIfPresent(who);
    if (cached != null && cached.join()) {
      return cached;
    }
    // Issued outside the cache's locks, because a token call that fails clears the cache.
    Loan<K> issued = new Loan<>(issuer.issue(who), eraser);
    keys.put(who, issued);
    if (!mayKeep.getAsBoolean()) {
      keys.invalidate(who);
    }
    return issued;
  }

  boolean holds(StandIn who) {
    return keys.getIfPresent(who) != null;
  }

  void clear() {
    keys.invalidateAll();
  }

  long size() {
    return keys.estimatedSize();
  }
}
