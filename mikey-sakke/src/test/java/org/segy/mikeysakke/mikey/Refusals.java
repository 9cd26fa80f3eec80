package org.segy.mikeysakke.mikey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;

final class Refusals {
  interface Step {
    void run() throws MikeySakkeException;
  }

  private Refusals() {}

  static void assertRefused(Defect defect, String cause, Step step) {
    MikeySakkeException refusal = assertThrows(MikeySakkeException.class, step::run);
    assertThat(refusal).hasMessageContaining(cause);
    assertThat(refusal.defect()).as(refusal.getMessage()).isEqualTo(defect);
  }
}
