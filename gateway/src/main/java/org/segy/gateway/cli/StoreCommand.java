package org.segy.gateway.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.segy.gateway.config.Config;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.Backups;
import org.segy.gateway.store.Store;
import org.segy.hsm.HsmUnavailableException;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code segy store}. */
@Command(
    name = "store",
    description = "Back up and restore the store. Run these as the gateway's user.",
    subcommands = {StoreCommand.Backup.class, StoreCommand.Restore.class})
final class StoreCommand {
  private StoreCommand() {}

  @Command(
      name = "backup",
      description = {
        "Copy the store to a new file. The gateway may be running.",
        "Keys in it are sealed under the root, but the audit log names identities in clear."
      })
  static final class Backup implements Callable<Integer> {
    @Mixin private ConfigOption option;
    @Spec private CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "Where to write it.")
    private Path file;

    @Override
    public Integer call() throws RefusedException, HsmUnavailableException, IOException {
      Config config = option.read();
      Store.openExisting(config.store()).close();
      // Recorded first, so that the copy holds its own date under a seal.
      Minutes.record(config, "store-backup", Map.of("file", file.toAbsolutePath().toString()));
      Backups.backUp(config.store(), file);
      spec.commandLine().getOut().println("backed up " + config.store() + " to " + file);
      return ExitCode.OK;
    }
  }

  @Command(
      name = "restore",
      description = {
        "Put a backup in the store's place. The gateway must be stopped.",
        "The store that was there is kept under another name. It needs no token."
      })
  static final class Restore implements Callable<Integer> {
    @Mixin private ConfigOption option;
    @Spec private CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "From segy store backup.")
    private Path file;

    @Override
    public Integer call() throws RefusedException, HsmUnavailableException, IOException {
      Config config = option.read();
      Backups.Restored restored = Backups.restore(file, config.store(), Instant.now());
      PrintWriter out = spec.commandLine().getOut();
      Map<String, String> facts = new LinkedHashMap<>();
      facts.put("file", file.toAbsolutePath().toString());
      facts.put("audit_until", restored.knownUntil().toString());
      out.println("restored " + config.store() + " from " + file);
      restored
          .replaced()
          .ifPresent(
              earlier -> {
                facts.put("replaced", earlier.toString());
                out.println(
                    "kept the earlier store as "
                        + earlier
                        + (restored.auditCarriedOver() ? ", and carried its audit log over" : ""));
              });
      out.println("the audit log is whole until " + restored.knownUntil());
      Minutes.record(config, "store-restore", facts);
      spec.commandLine()
          .getErr()
          .println(
              "Keys that were revoked or replaced after the backup are back. Seal newer SPKs again, and"
                  + " have each group's home issue a new GMK.");
      return ExitCode.OK;
    }
  }
}
