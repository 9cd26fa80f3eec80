package org.segy.gateway.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigFile;
import org.segy.gateway.policy.RefusedException;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.shares.Share;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code segy restore}. */
@Command(
    name = "restore",
    description = {
      "Load the root into an empty token from its custodians' shares.",
      "It first proves that they give the same certificate. With a separate key holder, --config"
          + " names that one's file."
    })
final class RestoreCommand implements Callable<Integer> {
  @Mixin private ConfigOption option;
  @Spec private CommandSpec spec;

  @Option(names = "--dry-run", description = "Only prove the shares, and leave the token alone.")
  private boolean dryRun;

  @Parameters(
      paramLabel = "SHARE",
      arity = "1..*",
      description = "One file for each share. - is standard input.")
  private List<Path> files;

  @Override
  public Integer call() throws HsmUnavailableException, RefusedException, IOException {
    ConfigFile file = option.readEither();
    Config.Root root = RootCeremony.rootOf(file);
    PrintWriter out = spec.commandLine().getOut();
    Minutes.hold(
        file,
        dryRun ? "share-check" : "restore",
        facts -> {
          Share.Label label = new RootCeremony(root).restore(files, !dryRun);
          facts.put("set", label.set());
          facts.put("fingerprint", label.fingerprint());
          out.printf(
              "the shares of set %s give the same certificate: generation %d, fingerprint %s%n",
              label.set(), label.generation(), label.fingerprint());
          if (!dryRun) {
            out.println("restored the root on " + root.token());
          }
        });
    return ExitCode.OK;
  }
}
