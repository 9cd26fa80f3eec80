package org.segy.gateway.cli;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.Core;
import org.segy.gateway.config.UserFiles;
import org.segy.gateway.groups.GroupStatus;
import org.segy.gateway.groups.Groups;
import org.segy.gateway.groups.KeyIntake;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.keys.Claims;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.store.StoredKey;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.keys.KeyId;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code segy groups}. */
@Command(
    name = "groups",
    description = {
      "List the shared groups with their key IDs, states and times, or change their keys.",
      "A running gateway takes up a change within a second, and notifies its subscribers."
    },
    subcommands = {
      GroupsCommand.Rekey.class,
      GroupsCommand.Revoke.class,
      GroupsCommand.Import.class
    })
final class GroupsCommand implements Callable<Integer> {
  @Mixin private ConfigOption option;
  @Spec private CommandSpec spec;

  @Option(names = "--json", description = "List as JSON.")
  private boolean json;

  @Override
  public Integer call() throws RefusedException {
    try (Resources resources = new Resources()) {
      List<GroupStatus> groups = open(option, spec, resources).directory().storedStatus();
      spec.commandLine()
          .getOut()
          .print(json ? GroupListing.json(groups) : GroupListing.text(groups));
    }
    return ExitCode.OK;
  }

  private static Groups open(ConfigOption option, CommandSpec spec, Resources resources)
      throws RefusedException {
    // It would be ignored there, and the default configuration's keys would be changed instead.
    if (spec.parent().commandLine().getParseResult().hasMatchedOption("--config")) {
      throw new CommandLine.ParameterException(
          spec.commandLine(), "--config follows " + spec.name());
    }
    return Core.open(option.read(), Clock.systemUTC(), new SimpleMeterRegistry(), resources)
        .groups();
  }

  /** Prints each refusal, and returns the exit code of the gravest. */
  static int report(List<RefusedException> refusals, CommandLine command) {
    refusals.forEach(refusal -> Main.complain(command, Main.describe(refusal)));
    return refusals.stream()
        .mapToInt(refusal -> refusal.reason().exitCode())
        .max()
        .orElse(ExitCode.OK);
  }

  private static void print(List<StoredKey> changed, CommandSpec spec) {
    for (StoredKey key : changed) {
      spec.commandLine()
          .getOut()
          .println(key + (key.isRevoked() ? " is revoked" : " is active from " + key.activation()));
    }
  }

  @Command(
      name = "rekey",
      description = {
        "Make new keys for a group that is homed on a legacy peer, or has keys: separate.",
        "They become active after the group's rekey.notice, and the old ones then expire."
      })
  static final class Rekey implements Callable<Integer> {
    @Mixin private ConfigOption option;
    @Spec private CommandSpec spec;

    @Parameters(paramLabel = "GROUP", description = "The group's URI.")
    private String group;

    @Override
    public Integer call() throws RefusedException {
      try (Resources resources = new Resources()) {
        print(open(option, spec, resources).pseudoGms().rekey(group), spec);
      }
      return ExitCode.OK;
    }
  }

  @Command(
      name = "revoke",
      description = {
        "Revoke a group's keys for good, at the gateway and at the members that it serves.",
        "The gateway replaces keys of its own making at once. A home GMS is not told."
      })
  static final class Revoke implements Callable<Integer> {
    @Mixin private ConfigOption option;
    @Spec private CommandSpec spec;

    @Parameters(index = "0", paramLabel = "GROUP", description = "The group's URI.")
    private String group;

    @Parameters(
        index = "1",
        arity = "0..1",
        paramLabel = "KEY-ID",
        description = "Eight hex digits. By default, all of the group's keys.")
    private @Nullable String id;

    @Override
    public Integer call() throws RefusedException {
      if (id != null && !id.matches("\\p{XDigit}{8}")) {
        throw new CommandLine.ParameterException(
            spec.commandLine(), "a key ID is eight hex digits");
      }
      Optional<KeyId> key = Optional.ofNullable(id).map(HexFormat::fromHexDigits).map(KeyId::new);
      try (Resources resources = new Resources()) {
        print(open(option, spec, resources).pseudoGms().revoke(group, key), spec);
      }
      return ExitCode.OK;
    }
  }

  @Command(
      name = "import",
      description = {
        "Store the keys of a GKTP document, as if its GMS had sent it in a NOTIFY.",
        "Unlike rewrap, it also takes keys for legacy members and for keys: separate."
      })
  static final class Import implements Callable<Integer> {
    @Mixin private ConfigOption option;
    @Spec private CommandSpec spec;

    @Option(
        names = "--responder",
        paramLabel = "URI",
        description = "The responder, if it is hidden.")
    private @Nullable String responder;

    @Option(names = "--group", paramLabel = "URI", description = "The group, if none is named.")
    private @Nullable String group;

    @Parameters(paramLabel = "FILE", description = "The document. - is standard input.")
    private Path file;

    @Override
    public Integer call() throws RefusedException, IOException {
      GktpDocument document =
          GktpDocument.read(UserFiles.read(file, Xml.MAX_OCTETS))
              .forGroup(Optional.ofNullable(group));
      Claims none = new Claims(Optional.empty(), Optional.empty(), Optional.empty());
      try (Resources resources = new Resources()) {
        var failures =
            open(option, spec, resources)
                .intake()
                .take(document, none, Optional.ofNullable(responder));
        int all = document.gktps().size() + document.faults().size();
        spec.commandLine().getOut().printf("stored %d of %d keys%n", all - failures.size(), all);
        return report(
            failures.stream().map(KeyIntake.Failure::refusal).toList(), spec.commandLine());
      }
    }
  }
}
