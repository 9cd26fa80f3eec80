package org.segy.kms.holder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.segy.kms.holder.Example.ALICE;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.segy.kms.holder.KmsSettings.CacheBounds;
import org.segy.mikeysakke.keys.UidForm;

class KeyCacheTest {
  private static final Duration LONG = Duration.ofHours(1);

  private final List<Integer> erased = new CopyOnWriteArrayList<>();
  private int issued;
  private boolean mayKeep = true;

  private KeyCache<Integer> cache(int size, Duration age) {
    return new KeyCache<>(new CacheBounds(size, age), erased::add, () -> mayKeep);
  }

  @Test
  void issuesOnceAndErasesOnlyAfterTheLastUse() throws Exception {
    KeyCache<Integer> cache = cache(10, LONG);
    cache.borrow(ALICE, who -> ++issued).close();
    try (KeyCache.Loan<Integer> loan = cache.borrow(ALICE, who -> ++issued)) {
      assertThat(loan.key()).isEqualTo(1);
      cache.clear();
      assertThat(erased).isEmpty();
    }
    assertThat(erased).containsExactly(1);
  }

  @Test
  void erasesWhatDoesNotFit() throws Exception {
    KeyCache<Integer> cache = cache(10, LONG);
    for (int period = 0; period < 100; period++) {
      cache.borrow(new StandIn(ALICE.uri(), 1, period, UidForm.RAW), who -> ++issued).close();
    }
    await().untilAsserted(() -> assertThat(erased).hasSize(90).doesNotHaveDuplicates());
  }

  @Test
  void erasesOldKeysWhileIdle() throws Exception {
    KeyCache<Integer> cache = cache(10, Duration.ofMillis(50));
    cache.borrow(ALICE, who -> ++issued).close();
    await().untilAsserted(() -> assertThat(erased).containsExactly(1));
    assertThat(cache.size()).isZero();
  }

  @Test
  void keepsNoKeyThatWasIssuedAsTheTokenWent() throws Exception {
    mayKeep = false;
    cache(10, LONG).borrow(ALICE, who -> ++issued).close();
    assertThat(erased).containsExactly(1);
  }
}
