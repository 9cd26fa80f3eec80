package org.segy.gateway.media.srtp;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class ReplayWindowTest {
  @Test
  void agreesWithASetOfEveryIndexSeen() {
    Random random = new Random(3);
    ReplayWindow window = new ReplayWindow();
    TreeSet<Long> model = new TreeSet<>();
    int refused = 0;
    for (int i = 0; i < 100_000; i++) {
      long highest = model.isEmpty() ? -1 : model.last();
      long index = highest + random.nextInt(random.nextInt(50) == 0 ? 450 : 155) - 150;
      boolean fresh = index >= 0 && index > highest - ReplayWindow.SIZE && !model.contains(index);

      assertThat(window.isFresh(index)).isEqualTo(fresh);
      if (fresh) {
        window.add(index);
        model.add(index);
      } else {
        refused++;
      }
    }
    assertThat(refused).isBetween(20_000, 80_000);
  }
}
