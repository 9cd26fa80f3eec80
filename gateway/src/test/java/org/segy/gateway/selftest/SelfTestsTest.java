package org.segy.gateway.selftest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import org.junit.jupiter.api.Test;
import org.segy.gateway.media.srtp.Suite;

class SelfTestsTest {
  @Test
  void passButNotWithAWrongAnswer() {
    assertThatCode(SelfTests::run).doesNotThrowAnyException();
    assertThat(SelfTests.srtp(Suite.AEAD_AES_128_GCM, "00".repeat(28), "00".repeat(32))).isFalse();
  }
}
