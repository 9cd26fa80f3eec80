package org.segy.kms.selftest;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Locale;
import java.util.Properties;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class KnownAnswersTest {
  @Test
  void allPass() {
    assertThat(KnownAnswers.failures()).isEmpty();
  }

  static Set<String> names() {
    return KnownAnswers.load().stringPropertyNames();
  }

  @ParameterizedTest
  @MethodSource("names")
  void oneWrongDigitFailsItsOwnAlgorithm(String name) {
    Properties values = KnownAnswers.load();
    values.compute(
        name,
        (key, hex) -> hex.toString().replaceAll(".$", hex.toString().endsWith("2") ? "3" : "2"));

    assertThat(new KnownAnswers(values).run())
        .containsExactly(name.substring(0, name.indexOf('.')).toUpperCase(Locale.ROOT));
  }
}
