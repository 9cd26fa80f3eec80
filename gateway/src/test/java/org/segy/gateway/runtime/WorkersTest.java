package org.segy.gateway.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class WorkersTest {
  @Test
  void onePeerCannotFillTheQueueAndGetsItsShareBack() throws Exception {
    CompletableFuture<Boolean> started = new CompletableFuture<>();
    CompletableFuture<Boolean> gate = new CompletableFuture<>();
    try (Workers workers = new Workers("test", 1, 8)) {
      var blocker = workers.submit(() -> started.complete(true) && gate.join());
      started.join();
      List<CompletableFuture<Integer>> flood = new ArrayList<>();
      for (int i = 0; i < 4; i++) {
        flood.add(workers.shareOf("noisy").submit(() -> 1));
      }

      assertThatThrownBy(() -> workers.shareOf("noisy").submit(() -> 1).isDone())
          .hasMessageContaining("share of the test queue is full");
      var quiet = workers.shareOf("quiet").submit(() -> 2);
      gate.complete(true);
      assertThat(blocker.join()).isTrue();
      assertThat(quiet.join()).isEqualTo(2);
      assertThat(flood).allMatch(CompletableFuture::isDone);
      assertThat(workers.shareOf("noisy").submit(() -> 3).join()).isEqualTo(3);
    }
  }
}
