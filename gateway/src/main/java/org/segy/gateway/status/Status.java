package org.segy.gateway.status;

import java.time.Instant;
import java.util.List;

/**
 * What an operator sees at one moment. Its text is raw: each view makes it safe in its own way.
 *
 * @param gateway the pseudo-KMS's URI
 * @param about the node, the version and the like
 */
public record Status(
    String gateway, String about, Instant time, boolean ready, List<Section> sections) {

  /** How much something should worry the reader. */
  public enum Tone {
    PLAIN,
    GOOD,
    WARNING,
    BAD
  }

  /** One value in a table. */
  public record Cell(String text, Tone tone) {
    public static Cell of(Object value) {
      return new Cell(value.toString(), Tone.PLAIN);
    }
  }

  /**
   * A table.
   *
   * @param note what stands under it, or in its place if it has no rows
   * @param problems what in it needs the operator, each as a sentence
   */
  public record Section(
      String title,
      List<String> columns,
      List<List<Cell>> rows,
      String note,
      List<String> problems) {}

  public List<String> problems() {
    return sections.stream().map(Section::problems).flatMap(List::stream).toList();
  }

  /** The whole in a few words. */
  public Cell verdict() {
    if (!ready) {
      return new Cell("Out of service", Tone.BAD);
    }
    return problems().isEmpty()
        ? new Cell("In service", Tone.GOOD)
        : new Cell("In service, but needs attention", Tone.WARNING);
  }
}
