package org.segy.dist;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** segy(1), in roff. picocli's own generator writes AsciiDoc, which would take Ruby to convert. */
final class ManPage {
  private static final String ENVIRONMENT =
      """
      SEGY_CONFIG | The configuration, where there is no --config.
      SEGY_LOG_FORMAT, SEGY_WARM_UP | The defaults of --log-format and --warm-up.
      SEGY_SOFTHSM | SoftHSM's library, for demo and init --dev, if it is in no usual place.
      JAVA_HOME | The Java runtime, 17 or later.
      JAVA_OPTS | More options for it, such as -Xmx2g.
      TMPDIR | Where native libraries are unpacked. It must not be mounted noexec.
      """;
  private static final String FILES =
      """
      /etc/segy/segy.yaml | The gateway's configuration.
      /etc/segy/key-holder.yaml | The key holder's.
      /etc/segy/credentials | The PINs.
      /var/lib/segy/segy.db | The store, with the audit log.
      /usr/share/doc/segy/docs | The manual. Start with operations.md.
      """;

  private final CommandLine segy;
  private final String version;
  private final StringBuilder out = new StringBuilder();

  ManPage(CommandLine segy, String version) {
    this.segy = segy;
    this.version = version;
  }

  String roff() {
    var about = segy.getCommandSpec().usageMessage();
    out.append(".TH SEGY 1 \"\" \"segy ").append(version).append("\"\n.nh\n.ad l\n.SH NAME\n");
    line("segy - " + about.description()[0]);
    out.append(".SH SYNOPSIS\n");
    line(synopsis(segy));
    out.append(".SH DESCRIPTION\n");
    line("Results go to standard output, and everything else to standard error.");
    segy.getCommandSpec().options().forEach(this::argument);
    out.append(".SH COMMANDS\n");
    segy.getSubcommands().values().stream().distinct().forEach(this::command);
    terms("EXIT STATUS", about.exitCodeList());
    terms("ENVIRONMENT", pairs(ENVIRONMENT));
    terms("FILES", pairs(FILES));
    return out.toString();
  }

  private void command(CommandLine command) {
    CommandSpec spec = command.getCommandSpec();
    if (!spec.subcommands().isEmpty()) {
      command.getSubcommands().values().stream().distinct().forEach(this::command);
      return;
    }
    out.append(".SS ").append(escape(spec.qualifiedName())).append("\n.B\n");
    line(synopsis(command));
    out.append(".PP\n");
    line(String.join(" ", spec.usageMessage().description()).replace("%n", " "));
    spec.args().stream().filter(arg -> !arg.inherited() && !arg.hidden()).forEach(this::argument);
    if (spec.usageMessage().footer().length > 0) {
      out.append(".PP\n.nf\n");
      List.of(spec.usageMessage().footer()).forEach(this::line);
      out.append(".fi\n");
    }
  }

  private static String synopsis(CommandLine command) {
    Help help = new Help(command.getCommandSpec(), Help.defaultColorScheme(Help.Ansi.OFF));
    return help.synopsis(0).replaceAll("\\s+", " ").strip();
  }

  private void argument(ArgSpec argument) {
    String label = argument.arity().max() == 0 ? "" : argument.paramLabel();
    String names = argument instanceof OptionSpec option ? String.join(", ", option.names()) : "";
    term(
        (names + " " + label).strip(), String.join(" ", argument.description()).replace("%n", " "));
  }

  private void terms(String heading, Map<String, String> meanings) {
    out.append(".SH ").append(heading).append('\n');
    meanings.forEach(this::term);
  }

  private void term(String term, String meaning) {
    out.append(".TP\n\\fB").append(escape(term)).append("\\fR\n");
    line(meaning);
  }

  private static Map<String, String> pairs(String table) {
    Map<String, String> pairs = new LinkedHashMap<>();
    table.lines().map(row -> row.split(" \\| ", 2)).forEach(row -> pairs.put(row[0], row[1]));
    return pairs;
  }

  /** A line that started with a dot or an apostrophe would be a request. */
  private void line(String text) {
    out.append(text.matches("[.'].*") ? "\\&" : "").append(escape(text)).append('\n');
  }

  private static String escape(String text) {
    return text.replace("\\", "\\e").replace("-", "\\-");
  }
}
