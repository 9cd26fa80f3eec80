package org.segy.gateway.cli;

import static org.segy.kms.text.Text.printable;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.Core;
import org.segy.gateway.audit.AuditHead;
import org.segy.gateway.audit.AuditReader;
import org.segy.gateway.audit.AuditVerifier;
import org.segy.gateway.config.Config;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.store.AuditTable;
import org.segy.gateway.store.AuditTable.Row;
import org.segy.gateway.store.Store;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.holder.Notary;
import picocli.CommandLine;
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
    subcommands = {AuditCommand.Show.class, AuditCommand.Export.class, AuditCommand.Verify.class})
final class AuditCommand {
  private AuditCommand() {}

  /** What all three share: the store, and whose chain in it. */
  abstract static class OnChain implements Callable<Integer> {
    @Mixin private ConfigOption option;
    @Spec CommandSpec spec;

    @Option(
        names = "--node",
        paramLabel = "NAME",
        description = "Whose chain. Default: this node's.")
    private @Nullable String node;

    abstract void run(Config config, Store store, String chain)
        throws RefusedException, HsmUnavailableException, InterruptedException;

    @Override
    public Integer call() throws RefusedException, HsmUnavailableException, InterruptedException {
      Config config = option.read();
      try (Store store = Store.openExisting(config.store())) {
        run(config, store, Objects.requireNonNullElse(node, config.node()));
      }
      return ExitCode.OK;
    }
  }

  /** Prints a selection of records. */
  abstract static class Printer extends OnChain {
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
    void run(Config config, Store store, String chain) throws RefusedException {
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

  @Command(
      name = "verify",
      description = {
        "Check that no record has been changed, removed or added.",
        "It exits with 1 at the first fault."
      })
  static final class Verify extends OnChain {
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    @Option(
        names = "--head",
        paramLabel = "NUMBER:LINK",
        description = "A head from the service's log, to show that the tail is whole. Repeatable.")
    private List<String> heads = new ArrayList<>();

    @Option(
        names = "--known-gap",
        paramLabel = "NUMBER",
        description =
            "Accept that history was lost after this record, as in a restore. Repeatable.")
    private List<Long> knownGaps = new ArrayList<>();

    @Override
    void run(Config config, Store store, String chain)
        throws RefusedException, HsmUnavailableException, InterruptedException {
      var expected = new AuditVerifier.Expectations(parseHeads(), Set.copyOf(knownGaps), PATIENCE);
      CommandLine command = spec.commandLine();
      try (Resources resources = new Resources()) {
        Notary notary = Core.openKms(config, resources).notary();
        AuditHead head =
            new AuditVerifier(
                    store,
                    chain,
                    notary,
                    expected,
                    notice -> Main.complain(command, "note: " + notice))
                .verify();
        command
            .getOut()
            .printf("%d records of %s are sound; the head is %s%n", head.number(), chain, head);
      }
    }

    private List<AuditHead> parseHeads() {
      try {
        return heads.stream().map(AuditHead::parse).toList();
      } catch (IllegalArgumentException e) {
        throw new ParameterException(spec.commandLine(), "--head: " + e.getMessage());
      }
    }
  }
}
