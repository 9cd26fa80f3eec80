package org.segy.gateway.cli;

import static org.segy.kms.text.Text.printable;
import static org.segy.kms.text.Text.quote;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.audit.AuditReader;
import org.segy.gateway.config.Config;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.AuditTable;
import org.segy.gateway.store.AuditTable.Row;
import org.segy.gateway.store.Store;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code segy audit}. */
@Command(
    name = "audit",
    description = "Read and check the audit log.",
    subcommands = {AuditCommand.Show.class, AuditCommand.Export.class, AuditVerifyCommand.class})
final class AuditCommand {
  private AuditCommand() {}

  /** Prints a selection of records. */
  abstract static class Printer implements Callable<Integer> {
    @Mixin private ConfigOption option;
    @Spec private CommandSpec spec;

    @Option(
        names = "--node",
        paramLabel = "NAME",
        description = "Whose chain. Default: this node's.")
    private @Nullable String node;

    @Option(
        names = "--after",
        paramLabel = "NUMBER",
        description = "Only the records after this one.")
    private long after;

    @Option(
        names = "--last",
        paramLabel = "COUNT",
        description = "Only among the latest COUNT records.")
    private @Nullable Long last;

    @Option(names = "--event", paramLabel = "NAME", description = "Only this event. Repeatable.")
    private List<String> events = new ArrayList<>();

    @Option(names = "--refused", description = "Only refusals.")
    private boolean refusedOnly;

    abstract String line(Row row, JsonNode members);

    @Override
    public Integer call() throws RefusedException {
      Config config = option.read();
      try (Store store = Store.openExisting(config.store())) {
        if (node != null) {
          requireChain(store, node);
        }
        print(store, Objects.requireNonNullElse(node, config.node()));
      }
      return ExitCode.OK;
    }

    /** A mistyped name would otherwise pass for an empty log. */
    private void requireChain(Store store, String name) throws RefusedException {
      List<String> known = store.read(AuditTable::nodes);
      if (!known.contains(name)) {
        throw new ParameterException(
            spec.commandLine(),
            "--node: " + quote(name) + " is not among the log's nodes " + known);
      }
    }

    private void print(Store store, String chain) throws RefusedException {
      long end =
          store
              .read(transaction -> AuditTable.last(transaction, chain))
              .map(Row::number)
              .orElse(0L);
      AuditReader reader =
          new AuditReader(store, chain, last == null ? after : Math.max(after, end - last));
      PrintWriter out = spec.commandLine().getOut();
      for (Optional<Row> row = reader.next();
          row.isPresent() && !out.checkError();
          row = reader.next()) {
        JsonNode members = AuditReader.members(row.get());
        if ((events.isEmpty() || events.contains(members.path("event").asText()))
            && (!refusedOnly || members.has("refused"))) {
          out.println(printable(line(row.get(), members)));
        }
      }
    }
  }

  @Command(name = "list", description = "Print the records for people to read. It needs no token.")
  static final class Show extends Printer {
    private static final Set<String> HEADING = Set.of("version", "node", "number", "time", "event");

    @Override
    String line(Row row, JsonNode members) {
      StringBuilder line = new StringBuilder();
      line.append(
          "%6d  %-24s  %s"
              .formatted(
                  row.number(),
                  members.path("time").asText(),
                  members.path("event").asText("(damaged)")));
      for (Map.Entry<String, JsonNode> fact : members.properties()) {
        if (!HEADING.contains(fact.getKey())) {
          // A peer's text must not pass for further facts.
          String text = fact.getValue().asText();
          line.append(' ').append(fact.getKey()).append('=');
          line.append(text.matches("[!#-~]+") ? text : fact.getValue().toString());
        }
      }
      return line.toString();
    }
  }

  @Command(
      name = "export",
      description = {
        "Print the records as JSON lines. It needs no token.",
        "Each is the record as stored, with its \"link\" added as the last member."
      })
  static final class Export extends Printer {
    @Override
    String line(Row row, JsonNode members) {
      String record = row.record();
      return members.isObject() && record.endsWith("}")
          ? record.substring(0, record.length() - 1) + ",\"link\":\"" + row.link() + "\"}"
          : "{\"number\":" + row.number() + ",\"damaged\":true}";
    }
  }
}
