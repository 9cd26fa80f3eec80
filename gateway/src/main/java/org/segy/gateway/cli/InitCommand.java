package org.segy.gateway.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigFile;
import org.segy.gateway.policy.RefusedException;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.TlsKey;
import org.segy.hsm.Token;
import org.segy.hsm.TokenSettings;
import org.segy.kms.shares.Share;
import org.segy.kms.shares.Shares;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code segy init}. */
@Command(
    name = "init",
    sortOptions = false,
    description = {
      "Create the root and the TLS key on the configured token.",
      "A key that is there already is left alone. The root can never be read out, so without"
          + " --shares it is lost with the token, unless the vendor's tools back that up.",
      "With a separate key holder, run it once with each file: the key holder's makes the root,"
          + " and the gateway's the TLS key."
    })
final class InitCommand implements Callable<Integer> {
  private static final Pattern QUORUM = Pattern.compile("(\\d{1,2})/(\\d{1,2})");

  @Mixin private ConfigOption option;
  @Spec private CommandSpec spec;

  @Option(
      names = "--shares",
      paramLabel = "K/N",
      description = "Also split the root into N shares, of which any K restore it.")
  private @Nullable String quorum;

  @Option(
      names = "--share-dir",
      paramLabel = "DIR",
      description =
          "Where the shares are written: one folder for all, or repeat it N times for one each.")
  private List<Path> shareDirectories = new ArrayList<>();

  @Option(
      names = "--dev",
      paramLabel = "DIR",
      description =
          "Instead, make a loopback set-up with no peers, all inside DIR: segy.yaml, SoftHSM"
              + " tokens, PIN files and TLS. No hardware guards its keys.")
  private @Nullable Path devDirectory;

  private record Split(int needed, List<Path> files) {}

  @Override
  public Integer call() throws HsmUnavailableException, IOException, RefusedException {
    Optional<Split> split = split();
    if (devDirectory == null) {
      initialise(option.readEither(), split);
      return ExitCode.OK;
    } else if (spec.commandLine().getParseResult().hasMatchedOption("--config")) {
      throw usage("--dev writes its own configuration");
    }
    DevSetup setup = new DevSetup(devDirectory);
    Config config = setup.create();
    initialise(config, split);
    setup.exportTlsCertificate(config);
    PrintWriter err = spec.commandLine().getErr();
    err.println("Add peers to " + setup.configFile() + ", then run:");
    err.println("  segy serve --config " + setup.configFile());
    err.println("To see its status page:");
    err.println("  segy status --config " + setup.configFile() + " --html > status.html");
    return ExitCode.OK;
  }

  private Optional<Split> split() {
    if (quorum == null) {
      if (!shareDirectories.isEmpty()) {
        throw usage("--share-dir needs --shares");
      }
      return Optional.empty();
    }
    Matcher parts = QUORUM.matcher(quorum);
    int needed = parts.matches() ? Integer.parseInt(parts.group(1)) : 0;
    int count = parts.matches() ? Integer.parseInt(parts.group(2)) : 0;
    if (needed < Shares.MIN_NEEDED || needed > count || count > Shares.MAX_SHARES) {
      throw usage(
          "--shares is K/N, such as 3/5, with %d <= K <= N <= %d"
              .formatted(Shares.MIN_NEEDED, Shares.MAX_SHARES));
    } else if (shareDirectories.size() != 1 && shareDirectories.size() != count) {
      throw usage("--shares needs --share-dir, once or " + count + " times");
    }
    // A folder is never made: a missing one may be a medium that is not mounted.
    for (Path directory : shareDirectories) {
      if (!Files.isDirectory(directory)) {
        throw usage("--share-dir: there is no folder " + directory);
      }
    }
    List<Path> files =
        IntStream.range(0, count)
            .mapToObj(
                i ->
                    shareDirectories
                        .get(i % shareDirectories.size())
                        .resolve("share-" + (i + 1) + ".txt"))
            .toList();
    return Optional.of(new Split(needed, files));
  }

  private void initialise(ConfigFile file, Optional<Split> split)
      throws HsmUnavailableException, RefusedException, IOException {
    boolean hasRoot = file.kms() instanceof Config.Root || split.isPresent();
    Optional<Config.Root> root =
        hasRoot ? Optional.of(RootCeremony.rootOf(file)) : Optional.empty();
    Minutes.hold(
        file,
        "init",
        facts -> {
          if (root.isPresent()) {
            createRoot(root.get(), split, facts);
          }
          if (file instanceof Config config) {
            createTlsKey(config.tls(), facts);
          }
          if (root.isPresent()) {
            facts.put("fingerprint", KmsCommand.announce(file, spec.commandLine().getOut()));
          }
        });
  }

  private void createRoot(Config.Root root, Optional<Split> split, Map<String, String> facts)
      throws HsmUnavailableException, RefusedException, IOException {
    RootCeremony ceremony = new RootCeremony(root);
    if (split.isEmpty()) {
      facts.put("root", report("root", ceremony.createIfAbsent(), root.token()));
      return;
    }
    List<Path> files = split.get().files();
    Share.Label label = ceremony.createShared(split.get().needed(), files);
    facts.put("root", report("root", true, root.token()));
    facts.put("set", label.set());
    facts.put("shares", label.needed() + "/" + files.size());
    files.forEach(
        share -> spec.commandLine().getOut().println("wrote " + share + ", of set " + label.set()));
    spec.commandLine()
        .getErr()
        .println("Give each share to its custodian, and leave no copy on this machine.");
  }

  private void createTlsKey(Config.Tls tls, Map<String, String> facts)
      throws HsmUnavailableException {
    try (Token token = Token.open(tls.token())) {
      boolean isNew = !TlsKey.exists(token, tls.keyLabel());
      if (isNew) {
        TlsCommand.generate(token, tls.keyLabel(), tls.names());
      }
      facts.put("tls_key", report("TLS key", isNew, tls.token()));
    }
  }

  private String report(String key, boolean isNew, TokenSettings token) {
    spec.commandLine()
        .getOut()
        .println((isNew ? "created the " : "kept the existing ") + key + " on " + token);
    return isNew ? "created" : "kept";
  }

  private ParameterException usage(String problem) {
    return new ParameterException(spec.commandLine(), problem);
  }
}
