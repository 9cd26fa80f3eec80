package org.segy.gateway.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.Core;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigException;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.TlsKey;
import org.segy.hsm.Token;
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
    description = {
      "Create the root and the TLS key on the configured token.",
      "A key that is there already is left alone. The root can never be read out, and is lost with"
          + " the token, so back the token up with its vendor's tools."
    })
final class InitCommand implements Callable<Integer> {
  private static final Duration TLS_VALIDITY = Duration.ofDays(2 * 365);

  @Mixin private ConfigOption option;
  @Spec private CommandSpec spec;

  @Option(
      names = "--dev",
      paramLabel = "DIR",
      description =
          "Instead, make a loopback set-up with no peers, all inside DIR: segy.yaml, SoftHSM"
              + " tokens, PIN files and TLS. No hardware guards its keys.")
  private @Nullable Path devDirectory;

  @Override
  public Integer call() throws HsmUnavailableException, IOException, RefusedException {
    if (devDirectory == null) {
      initialise(option.read());
      return ExitCode.OK;
    } else if (spec.commandLine().getParseResult().hasMatchedOption("--config")) {
      throw new ParameterException(spec.commandLine(), "--dev writes its own configuration");
    }
    DevSetup setup = new DevSetup(devDirectory);
    Config config = setup.create();
    initialise(config);
    setup.exportTlsCertificate(config);
    PrintWriter err = spec.commandLine().getErr();
    err.println("Add peers to " + setup.configFile() + ", then run:");
    err.println("  segy serve --config " + setup.configFile());
    return ExitCode.OK;
  }

  private void initialise(Config config) throws HsmUnavailableException, RefusedException {
    PrintWriter out = spec.commandLine().getOut();
    try (Token token = Token.open(config.hsm().token())) {
      boolean isNew = !token.hasRoot();
      if (isNew) {
        token.createRoot(config.hsm().rootKind());
      }
      out.println(outcome("root", isNew, token));
    }
    try (Token token = Token.open(config.tls().token())) {
      boolean isNew = !TlsKey.exists(token, config.tls().keyLabel());
      if (isNew) {
        generateTlsKey(token, config.tls());
      }
      out.println(outcome("TLS key", isNew, token));
    }
    try (Resources resources = new Resources()) {
      String fingerprint = Core.openKms(config, resources).certificate().fingerprint();
      out.println("pseudo-KMS " + config.kms().uri() + ", fingerprint " + fingerprint);
    }
  }

  private static void generateTlsKey(Token token, Config.Tls tls) throws HsmUnavailableException {
    // Backdated, for partners whose clocks are a little behind.
    Instant from = Clock.systemUTC().instant().minus(Duration.ofDays(1));
    try {
      TlsKey.generate(token, tls.keyLabel(), tls.names(), from, from.plus(TLS_VALIDITY));
    } catch (IllegalArgumentException e) {
      throw new ConfigException("tls.names: " + e.getMessage());
    }
  }

  private static String outcome(String key, boolean isNew, Token token) {
    return (isNew ? "created the " : "kept the existing ") + key + " on " + token;
  }
}
