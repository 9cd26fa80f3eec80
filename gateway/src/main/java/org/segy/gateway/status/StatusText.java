package org.segy.gateway.status;

import static org.segy.kms.text.Text.printable;

import java.util.ArrayList;
import java.util.List;
import org.segy.gateway.status.Status.Section;

/** The status for a terminal. No text in it can hold a control character. */
public final class StatusText {
  /** One long identity should not push every row's last columns off the screen. */
  private static final int MAX_PADDING = 48;

  private StatusText() {}

  public static String render(Status status) {
    StringBuilder out = new StringBuilder();
    out.append(printable(status.gateway() + ": " + status.verdict().text())).append('\n');
    out.append(printable(status.about())).append(", at ").append(Table.time(status.time()));
    out.append(" UTC\n");
    status
        .problems()
        .forEach(problem -> out.append("  ! ").append(printable(problem)).append('\n'));
    for (Section section : status.sections()) {
      out.append('\n').append(section.title()).append('\n');
      if (!section.rows().isEmpty()) {
        table(section, out);
      }
      if (!section.note().isEmpty()) {
        out.append("  ").append(section.note()).append('\n');
      }
    }
    return out.toString();
  }

  private static void table(Section section, StringBuilder out) {
    List<List<String>> lines = new ArrayList<>(List.of(section.columns()));
    section.rows().forEach(row -> lines.add(row.stream().map(c -> printable(c.text())).toList()));
    int[] widths = new int[section.columns().size()];
    for (List<String> line : lines) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], Math.min(MAX_PADDING, line.get(i).length()));
      }
    }
    for (List<String> line : lines) {
      StringBuilder text = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        String cell = line.get(i);
        text.append("  ").append(cell).append(" ".repeat(Math.max(0, widths[i] - cell.length())));
      }
      out.append(text.toString().stripTrailing()).append('\n');
    }
  }
}
