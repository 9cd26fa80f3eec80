package org.segy.gateway.media;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** Counters in memory, which can be taken away. */
final class TestStore implements IndexStore {
  final Map<String, Long> counters = new HashMap<>();
  final Set<String> callingThreads = new HashSet<>();
  volatile boolean away;

  synchronized boolean has(String counter) {
    return counters.containsKey(counter);
  }

  @Override
  public synchronized long reserve(String counter, int count) throws RefusedException {
    callingThreads.add(Thread.currentThread().getName());
    if (away) {
      throw new RefusedException(Refusal.STORE_UNAVAILABLE, "the store is away");
    }
    return counters.merge(counter, (long) count, Long::sum) - count;
  }
}
