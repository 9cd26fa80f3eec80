package org.segy.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** Keeps the targets working without running Jazzer. */
class SeedsTest {
  static List<String> targets() {
    return Targets.names();
  }

  @ParameterizedTest
  @MethodSource("targets")
  void everySeedIsAcceptedAndItsHalfIsJudged(String name) throws Exception {
    Target<?> target = Targets.named(name);
    assertThat(target.seeds()).isNotEmpty();
    for (byte[] seed : target.seeds()) {
      target.parse(seed);
      assertThat(Harness.accepts(target, seed)).isTrue();
      Harness.accepts(target, Arrays.copyOf(seed, seed.length / 2));
    }
  }

  @Test
  void onlyTheNamedRefusalOfTheParserIsTolerated() throws Exception {
    RefusedException refusal = new RefusedException(Refusal.MALFORMED, "no");
    Exception crash = new IllegalStateException("no");
    assertThat(Harness.accepts(new Throwing(refusal), new byte[0])).isFalse();
    assertThatThrownBy(() -> Harness.accepts(new Throwing(crash), new byte[0])).isSameAs(crash);
    assertThatThrownBy(() -> Harness.accepts(new Throwing(refusal), new byte[1])).isSameAs(refusal);
  }

  /** Throws from the parser on empty input, and otherwise from the check. */
  private record Throwing(Exception thrown) implements Target<byte[]> {
    @Override
    public List<byte[]> seeds() {
      return List.of();
    }

    @Override
    public byte[] parse(byte[] input) throws Exception {
      if (input.length == 0) {
        throw thrown;
      }
      return input;
    }

    @Override
    public void check(byte[] parsed) throws Exception {
      throw thrown;
    }
  }
}
