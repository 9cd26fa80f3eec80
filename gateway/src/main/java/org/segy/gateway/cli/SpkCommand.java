package org.segy.gateway.cli;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Arrays;
import java.util.concurrent.Callable;
import org.segy.gateway.Core;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.UserFiles;
import org.segy.gateway.hops.SpkFormat;
import org.segy.gateway.hops.Spks;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.mikeysakke.keys.TransportedKey;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code segy spk}. */
@Command(
    name = "spk",
    description = "Keep the signalling protection keys that are shared with peers.",
    subcommands = {SpkCommand.Seal.class, SpkCommand.Remove.class})
final class SpkCommand {
  private static final int MAX_FILE_OCTETS = 16 << 10;

  private SpkCommand() {}

  private static Spks open(Config config, Resources resources) throws RefusedException {
    Core core = Core.open(config, Clock.systemUTC(), new SimpleMeterRegistry(), resources);
    return new Spks(core.store(), core.kms(), core.audit());
  }

  @Command(
      name = "seal",
      description = {
        "Seal a peer's SPK into the store, in place of any that it had.",
        "A running gateway uses it for new calls within two seconds. Destroy FILE afterwards."
      })
  static final class Seal implements Callable<Integer> {
    @Mixin private ConfigOption option;
    @Spec private CommandSpec spec;

    @Option(names = "--peer", paramLabel = "NAME", required = true, description = "Whose it is.")
    private String peer;

    @Parameters(
        paramLabel = "FILE",
        description =
            "Three lines of hex: \"key:\" (32 digits), \"id:\" (8) and \"rand:\" (32). - is standard input.")
    private Path file;

    @Override
    public Integer call() throws RefusedException, IOException {
      Config config = option.read();
      String name = config.boundary().peer(peer).name();
      byte[] text = UserFiles.read(file, MAX_FILE_OCTETS);
      try (Resources resources = new Resources();
          TransportedKey spk = SpkFormat.read(text)) {
        open(config, resources).seal(name, spk);
        spec.commandLine().getOut().println("sealed SPK " + spk.id() + " for " + name);
      } finally {
        Arrays.fill(text, (byte) 0);
      }
      return ExitCode.OK;
    }
  }

  @Command(name = "remove", description = "Remove a peer's SPK from the store.")
  static final class Remove implements Callable<Integer> {
    @Mixin private ConfigOption option;

    @Option(names = "--peer", paramLabel = "NAME", required = true, description = "Whose it is.")
    private String peer;

    @Override
    public Integer call() throws RefusedException {
      try (Resources resources = new Resources()) {
        open(option.read(), resources).remove(peer);
      }
      return ExitCode.OK;
    }
  }
}
