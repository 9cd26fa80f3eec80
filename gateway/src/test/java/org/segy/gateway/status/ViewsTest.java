package org.segy.gateway.status;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.segy.gateway.status.Certificates.Entry;

class ViewsTest {
  private static final List<String> PIECES =
      List.of(
          "<",
          ">",
          "&",
          "\"",
          "'",
          "%s",
          "</td>",
          "<script>",
          "&lt;",
          "\n",
          "\033[2J",
          "\u202e",
          "é");
  private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

  private static Status everywhere(String text) {
    Table table = new Table("Title", "One", "Two");
    table.add(text, new Status.Cell(text, Status.Tone.BAD));
    table.problem(text);
    return new Status(text, text, NOW, true, List.of(table.build("")));
  }

  private static String tags(String html) {
    return html.replaceAll("(?s)>[^<>]*<", "><");
  }

  @Test
  void noTextChangesThePagesMarkupOrSteersATerminal() {
    Random random = new Random(5);
    for (int trial = 0; trial < 200; trial++) {
      Status status =
          everywhere(
              random.ints(6, 0, PIECES.size()).mapToObj(PIECES::get).collect(Collectors.joining()));

      assertThat(tags(StatusPage.render(status)))
          .isEqualTo(tags(StatusPage.render(everywhere("x"))));
      assertThat(StatusText.render(status)).doesNotContain("\033", "\u202e").hasLineCount(7);
    }
    assertThat(StatusPage.render(everywhere("&lt;"))).contains("<td>&amp;lt;</td>");
  }

  @Test
  void aLongTableIsCutAndSaysSo() {
    Table table = new Table("Calls", "Number");
    for (int row = 0; row < 2000; row++) {
      table.add(row);
    }

    assertThat(table.build("None.").rows()).hasSize(100);
    assertThat(table.build("None.").note()).isEqualTo("And 1900 more.");
  }

  private static Entry days(int from, int to, boolean revoked) {
    return new Entry("", NOW.plus(Duration.ofDays(from)), NOW.plus(Duration.ofDays(to)), revoked);
  }

  private static String fault(Entry... entries) {
    return new Certificates(Certificates.Use.KMS, "fire", List.of(entries)).faultAt(NOW).orElse("");
  }

  @Test
  void aCertificateIsAWorryOnlyWithNoOtherToTakeItsPlace() {
    assertThat(fault(days(-9, 31, false))).isEmpty();
    assertThat(fault(days(-9, 5, false), days(4, 400, false))).isEmpty();
    assertThat(fault(days(-9, 5, false), days(-1, 400, true))).isEqualTo("expires in 5 days");
    assertThat(fault(days(-9, -1, false))).isEqualTo("has expired");
    assertThat(fault(days(1, 400, false))).isEqualTo("is not valid yet");
    assertThat(fault(days(-1, 400, true))).isEqualTo("is revoked");
  }
}
