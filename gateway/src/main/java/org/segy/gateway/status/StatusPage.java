package org.segy.gateway.status;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import org.segy.gateway.status.Status.Cell;
import org.segy.gateway.status.Status.Section;
import org.segy.kms.text.Text;

/** The status as one HTML document, which has no script and loads nothing. */
public final class StatusPage {
  private static final String STYLE = style();

  /** The Content-Security-Policy. The page holds it too, so that it guards a saved copy. */
  public static final String POLICY =
      "default-src 'none'; style-src 'sha256-%s'; base-uri 'none'; form-action 'none'"
          .formatted(sha256(STYLE));

  private static final String PAGE =
      """
      <!DOCTYPE html>
      <html lang="en">
      <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="%s">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>%s</title>
      <style>%s</style>
      </head>
      <body>
      %s<main>
      %s</main>
      </body>
      </html>
      """;

  private StatusPage() {}

  public static String render(Status status) {
    return PAGE.formatted(
        POLICY,
        escape(status.verdict().text() + " - " + status.gateway()),
        STYLE,
        header(status),
        each(status.sections(), StatusPage::section));
  }

  private static String header(Status status) {
    String problems = each(status.problems(), problem -> element("li", problem));
    return "<header class=\"%s\">\n%s%s%s</header>\n"
        .formatted(
            tone(status.verdict()),
            element("h1", status.verdict().text()),
            element(
                "p",
                "%s, %s, at %s UTC"
                    .formatted(status.gateway(), status.about(), Table.time(status.time()))),
            problems.isEmpty() ? "" : "<ul>" + problems + "</ul>\n");
  }

  private static String section(Section section) {
    String table =
        "<table>\n<thead><tr>%s</tr></thead>\n<tbody>\n%s</tbody>\n</table>\n"
            .formatted(
                each(section.columns(), column -> element("th", column)),
                each(section.rows(), row -> "<tr>" + each(row, StatusPage::cell) + "</tr>\n"));
    return "<section>\n%s%s%s</section>\n"
        .formatted(
            element("h2", section.title()),
            section.rows().isEmpty() ? "" : table,
            section.note().isEmpty() ? "" : element("p", section.note()));
  }

  private static String cell(Cell cell) {
    return cell.tone() == Status.Tone.PLAIN
        ? element("td", cell.text())
        : "<td><span class=\"%s\">%s</span></td>".formatted(tone(cell), escape(cell.text()));
  }

  private static String tone(Cell cell) {
    return cell.tone().name().toLowerCase(Locale.ROOT);
  }

  private static <T> String each(List<T> items, Function<T, String> markup) {
    return items.stream().map(markup).collect(joining());
  }

  private static String element(String name, String text) {
    return "<" + name + ">" + escape(text) + "</" + name + ">";
  }

  /** Text goes only between tags, never into an attribute. */
  private static String escape(String text) {
    return Text.printable(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  private static String style() {
    try (InputStream in = StatusPage.class.getResourceAsStream("status.css")) {
      // A browser hashes the style after it has turned CRLF into LF.
      return new String(Objects.requireNonNull(in).readAllBytes(), UTF_8).replace("\r", "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String sha256(String text) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
      return Base64.getEncoder().encodeToString(digest);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }
}
