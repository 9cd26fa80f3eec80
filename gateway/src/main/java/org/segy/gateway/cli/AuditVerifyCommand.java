package org.segy.gateway.cli;

import static org.segy.kms.text.Text.printable;
import static org.segy.kms.text.Text.quote;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.Core;
import org.segy.gateway.audit.AuditHead;
import org.segy.gateway.audit.AuditVerifier;
import org.segy.gateway.config.Config;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.store.AuditTable;
import org.segy.gateway.store.NodeTable;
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

/** {@code segy audit verify}. */
@Command(
    name = "verify",
    description = {
      "Check that no record has been changed, removed or added, in the chain of every node.",
      "It names the first fault of each chain, and then exits with 1."
    })
final class AuditVerifyCommand implements Callable<Integer> {
  private static final Duration PATIENCE = Duration.ofSeconds(3);

  @Mixin private ConfigOption option;
  @Spec private CommandSpec spec;

  @Option(names = "--node", paramLabel = "NAME", description = "Only this node's chain.")
  private @Nullable String node;

  @Option(
      names = "--head",
      paramLabel = "[NODE=]NUMBER:LINK",
      description = "A head from a node's log, to show that the tail is whole. Repeatable.")
  private List<String> heads = new ArrayList<>();

  @Option(
      names = "--known-gap",
      paramLabel = "[NODE=]NUMBER",
      description = "Accept that history was lost after this record, as in a restore. Repeatable.")
  private List<String> knownGaps = new ArrayList<>();

  @Override
  public Integer call() throws RefusedException, HsmUnavailableException, InterruptedException {
    Config config = option.read();
    String usual = Objects.requireNonNullElse(node, config.node());
    var headsOf = byNode("--head", heads, usual, AuditHead::parse);
    var gapsOf = byNode("--known-gap", knownGaps, usual, AuditVerifyCommand::number);
    CommandLine command = spec.commandLine();
    try (Resources resources = new Resources()) {
      Store store = resources.add(Store.openExisting(config.store()));
      Notary notary = Core.openKms(config, resources).notary();
      Set<String> chains = new TreeSet<>(headsOf.keySet());
      chains.add(usual);
      if (node == null) {
        chains.addAll(store.read(AuditTable::nodes));
        store.read(NodeTable::all).forEach(row -> chains.add(row.name()));
      }
      List<String> faults = new ArrayList<>();
      for (String chain : chains) {
        String prefix = chains.size() == 1 ? "" : printable(chain) + ": ";
        var expected =
            new AuditVerifier.Expectations(
                headsOf.getOrDefault(chain, List.of()),
                Set.copyOf(gapsOf.getOrDefault(chain, List.of())),
                PATIENCE);
        Consumer<String> notices = notice -> Main.complain(command, "note: " + prefix + notice);
        try {
          AuditHead head = new AuditVerifier(store, chain, notary, expected, notices).verify();
          command
              .getOut()
              .printf("%d records of %s are sound; the head is %s%n", head.number(), chain, head);
        } catch (RefusedException e) {
          if (e.reason() != Refusal.BAD_AUDIT_LOG) {
            throw e;
          }
          faults.add(prefix + e.getMessage());
        }
      }
      if (!faults.isEmpty()) {
        throw new RefusedException(Refusal.BAD_AUDIT_LOG, String.join("; ", faults));
      }
    }
    return ExitCode.OK;
  }

  private <T> Map<String, List<T>> byNode(
      String flag, List<String> values, String usual, Function<String, T> parser) {
    Map<String, List<T>> parsed = new HashMap<>();
    for (String value : values) {
      int mark = value.indexOf('=');
      try {
        parsed
            .computeIfAbsent(mark < 0 ? usual : value.substring(0, mark), any -> new ArrayList<>())
            .add(parser.apply(value.substring(mark + 1)));
      } catch (IllegalArgumentException e) {
        throw new ParameterException(spec.commandLine(), flag + ": " + e.getMessage());
      }
    }
    return parsed;
  }

  private static long number(String text) {
    if (!text.matches("\\d{1,18}")) {
      throw new IllegalArgumentException(quote(text) + " is not a record's number");
    }
    return Long.parseLong(text);
  }
}
