package org.segy.gateway.status;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.segy.gateway.status.Status.Cell;
import org.segy.gateway.status.Status.Section;

/** Builds a section, whose length is bounded however large the gateway is. */
final class Table {
  private static final int MAX_ROWS = 100;
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss").withZone(ZoneOffset.UTC);

  private final String title;
  private final List<String> columns;
  private final List<List<Cell>> rows = new ArrayList<>();
  private final List<String> problems = new ArrayList<>();
  private int leftOut;

  Table(String title, String... columns) {
    this.title = title;
    this.columns = List.of(columns);
  }

  /** Each value is a {@link Cell}, or else is shown as it prints. */
  void add(Object... values) {
    if (rows.size() == MAX_ROWS) {
      leftOut++;
    } else {
      rows.add(Stream.of(values).map(v -> v instanceof Cell cell ? cell : Cell.of(v)).toList());
    }
  }

  void problem(String sentence) {
    if (problems.size() < MAX_ROWS) {
      problems.add(sentence);
    }
  }

  Section build(String ifEmpty) {
    String note = rows.isEmpty() ? ifEmpty : leftOut > 0 ? "And " + leftOut + " more." : "";
    return new Section(title, columns, List.copyOf(rows), note, List.copyOf(problems));
  }

  static String time(Instant time) {
    return TIME.format(time);
  }

  /** Such as "3 days", to the one unit that matters. */
  static String span(Duration time) {
    if (time.toDays() >= 2) {
      return time.toDays() + " days";
    } else if (time.toHours() >= 2) {
      return time.toHours() + " hours";
    }
    return time.toMinutes() >= 2 ? time.toMinutes() + " min" : time.toSeconds() + " s";
  }
}
