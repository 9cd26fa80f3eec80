package org.segy.gateway.signalling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

final class Refusals {
  private Refusals() {}

  static void assertRefused(Refusal reason, String cause, ThrowingCallable call) {
    assertThatExceptionOfType(RefusedException.class)
        .isThrownBy(call)
        .withMessageContaining(cause)
        .satisfies(refused -> assertThat(refused.reason()).isEqualTo(reason));
  }
}
