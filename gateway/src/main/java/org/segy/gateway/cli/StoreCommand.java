package org.segy.gateway.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.segy.gateway.config.Config;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.Backups;
import org.segy.gateway.store.Store;
import org.segy.gateway.store.StoreAddress;
import org.segy.gateway.store.Transfers;
import org.segy.hsm.HsmUnavailableException;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code segy store}. */
@Command(
    name = "store",
    description = "Back up, restore and move the store. Run these as the gateway's user.",
    subcommands = {StoreCommand.Backup.class, StoreCommand.Restore.class, StoreCommand.Move.class})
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
        "A file that was there is kept under another name. A PostgreSQL database must be empty.",
        "It needs no token."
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

  @Command(
      name = "move",
      description = {
        "Move a SQLite store into the empty PostgreSQL database that the configuration names.",
        "The gateway must be stopped. The file is kept under another name, and must not be used again."
      })
  static final class Move implements Callable<Integer> {
    @Mixin private ConfigOption option;
    @Spec private CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "The store that this node has used so far.")
    private Path file;

    @Override
    public Integer call() throws RefusedException, HsmUnavailableException, IOException {
      Config config = option.read();
      if (!(config.store() instanceof StoreAddress.Server server)) {
        throw new ParameterException(
            spec.commandLine(), "set store to a PostgreSQL URL in " + option.file() + " first");
      }
      Path spool = Path.of(file.toAbsolutePath().normalize() + "-files");
      if (Files.isDirectory(spool) && !spool.equals(config.spool())) {
        throw new ParameterException(
            spec.commandLine(),
            "set spool to " + spool + " first, or move that folder to " + config.spool());
      }
      Transfers.Moved moved = Transfers.move(file, server, Instant.now());
      PrintWriter out = spec.commandLine().getOut();
      out.println("moved " + moved.rows() + " rows from " + file + " to " + server);
      out.println("kept the file as " + moved.keptAs());
      Minutes.record(
          config,
          "store-move",
          Map.of("file", file.toAbsolutePath().toString(), "to", server.toString()));
      return ExitCode.OK;
    }
  }
}
