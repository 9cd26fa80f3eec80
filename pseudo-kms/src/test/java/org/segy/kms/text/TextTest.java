package org.segy.kms.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.segy.mikeysakke.MikeySakkeException;

class TextTest {
  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void unicodeWithAnyNumberOfMarks(String charset) throws MikeySakkeException {
    String text = "kms: Zürich 🚒\r\n";
    for (int marks = 0; marks < 3; marks++) {
      byte[] octets = ("\uFEFF".repeat(marks) + text).getBytes(Charset.forName(charset));

      assertThat(Text.decode(octets)).isEqualTo(text);
    }
    assertThat(Text.decode(new byte[0])).isEmpty();
  }

  @Test
  void aCodePageIsNotGuessed() {
    assertThatThrownBy(() -> Text.decode("a\nb\nZürich".getBytes(ISO_8859_1)))
        .hasMessage("line 3 is not UTF-8 text; save it as UTF-8");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-01-31T00:00:00Z",
        "2026-01-31T00:00:00",
        "2026-01-31T00:00:00.000Z",
        "2026-01-31T01:00:00+01:00",
        " 2026-01-31 00:00 ",
        "2026-01-31"
      })
  void timesWithOrWithoutAZone(String text) throws MikeySakkeException {
    assertThat(Text.instant(text)).isEqualTo("2026-01-31T00:00:00Z");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "01/02/2026", "2026-02-30", "2026-01-31T25:00:00Z", "1769817600"})
  void otherTimesAreRefused(String text) {
    assertThatThrownBy(() -> Text.instant(text))
        .isInstanceOf(MikeySakkeException.class)
        .hasMessageContaining("is not a time");
  }

  @Test
  void whatCouldSteerATerminalIsEscaped() {
    assertThat(Text.printable("ü🚒\033[2J\r\n\u202e\u2028\u009b\ud800"))
        .isEqualTo("ü🚒\\u001b[2J\\u000d\\u000a\\u202e\\u2028\\u009b\\ud800");
    assertThat(Text.quote("x".repeat(1000))).isEqualTo('"' + "x".repeat(200) + "...\"");
  }
}
