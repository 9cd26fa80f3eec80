package org.segy.gateway.media;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.segy.gateway.policy.RefusedException;

class IndexSupplyTest {
  private final TestStore store = new TestStore();
  private final Queue<Runnable> background = new ArrayDeque<>();
  private final IndexSupply supply = new IndexSupply(store, background::add, "c", 4, 16);

  @Test
  void takingNeverCallsTheStoreButAsksForTheNextBlockEarly() throws Exception {
    supply.stockUp();
    assertThat(take(2)).containsExactly(0, 1);
    assertThat(store.counters).containsEntry("c", 4L);
    assertThat(background).hasSize(1);

    background.remove().run();
    assertThat(take(7)).containsExactly(2, 3, 4, 5, 6, 7, IndexSupply.NONE);
  }

  @Test
  void livesOnItsReserveWhileTheStoreIsAwayAndThenFailsClosed() throws Exception {
    supply.stockUp();
    store.away = true;
    assertThat(take(1)).containsExactly(0);
    background.remove().run();
    supply.stockUp();
    assertThat(take(4)).containsExactly(1, 2, 3, IndexSupply.NONE);
    assertRefused("the store is away");

    store.away = false;
    supply.stockUp();
    assertThat(take(1)).containsExactly(4);
  }

  @Test
  void refusesACounterThatIsUsedUp() {
    store.counters.put("c", 13L);

    assertRefused("counter c is used up, so its key must be replaced");
    assertThat(supply.left()).isZero();
    assertRefused("counter c is used up, so its key must be replaced");
  }

  @Test
  void refusesACounterThatWentBack() throws Exception {
    supply.stockUp();
    assertThat(take(4)).endsWith(3);
    store.counters.clear();

    assertRefused("counter c went back");
  }

  private long[] take(int count) {
    return LongStream.generate(supply::take).limit(count).toArray();
  }

  private void assertRefused(String cause) {
    assertThatExceptionOfType(RefusedException.class)
        .isThrownBy(supply::stockUp)
        .withMessage(cause);
  }
}
