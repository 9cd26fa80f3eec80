package org.segy.gateway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigFile;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.TlsCeremony;
import org.segy.hsm.Token;
import org.segy.hsm.TokenSettings;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code segy zeroise}. */
@Command(
    name = "zeroise",
    aliases = "zeroize",
    description = {
      "Destroy the keys that this file has the PIN for: the root, the TLS key, or both.",
      "Without the root no sealed record can be opened, and no key crosses. Only its shares, or a"
          + " vendor's backup, bring it back."
    })
final class ZeroiseCommand implements Callable<Integer> {
  @Mixin private ConfigOption option;
  @Spec private CommandSpec spec;

  @Option(
      names = "--confirm",
      paramLabel = "KMS-URI",
      description = "Confirm here, rather than when asked.")
  private @Nullable String confirmation;

  private interface Destruction {
    boolean on(Token token) throws HsmUnavailableException;
  }

  private record Target(String name, TokenSettings token, Destruction destruction) {
    @Override
    public String toString() {
      return "the " + name + " on " + token;
    }
  }

  @Override
  public Integer call() throws IOException, RefusedException {
    ConfigFile file = option.readEither();
    List<Target> targets = targets(file);
    confirm(targets, file.kms().uri());
    // This record is made first, while there is still a root to seal it.
    recordIfPossible(file, "zeroise", Map.of("keys", targets.toString()));
    Map<String, String> results = new LinkedHashMap<>();
    targets.forEach(
        target ->
            results.put(target.name().toLowerCase(Locale.ROOT).replace(' ', '_'), destroy(target)));
    recordIfPossible(file, "zeroised", results);
    spec.commandLine()
        .getErr()
        .println("Stop the services too: the keys of calls, groups and SPKs are in their memory.");
    return results.containsValue("failed") ? Refusal.HSM_UNAVAILABLE.exitCode() : ExitCode.OK;
  }

  private static List<Target> targets(ConfigFile file) {
    List<Target> targets = new ArrayList<>();
    if (file.kms() instanceof Config.Root root) {
      targets.add(new Target("root", root.token(), Token::destroyRoot));
    }
    if (file instanceof Config config) {
      Config.Tls tls = config.tls();
      targets.add(
          new Target(
              "TLS key", tls.token(), token -> new TlsCeremony(token, tls.keyLabel()).destroy()));
    }
    return targets;
  }

  private void confirm(List<Target> targets, String uri) throws IOException, RefusedException {
    String typed = confirmation;
    if (typed == null) {
      PrintWriter err = spec.commandLine().getErr();
      targets.forEach(target -> err.println("This destroys " + target + "."));
      err.printf("To go on, type the KMS URI, %s: ", uri).flush();
      typed = new BufferedReader(new InputStreamReader(System.in, UTF_8)).readLine();
    }
    if (typed == null || !typed.strip().equals(uri)) {
      throw new RefusedException(
          Refusal.NOT_CONFIRMED, "that is not " + uri + ", so nothing was destroyed");
    }
  }

  /** One token that fails does not spare the other's key. */
  private String destroy(Target target) {
    try (Token token = Token.open(target.token())) {
      boolean existed = target.destruction().on(token);
      spec.commandLine().getOut().println((existed ? "destroyed " : "did not find ") + target);
      return existed ? "destroyed" : "absent";
    } catch (HsmUnavailableException e) {
      Main.complain(
          spec.commandLine(), "the " + target.name() + " is NOT destroyed: " + e.getMessage());
      return "failed";
    }
  }

  /** Whoever needs the keys gone cannot wait for a disk to be mended. */
  private void recordIfPossible(ConfigFile file, String event, Map<String, String> facts) {
    try {
      Minutes.record(file, event, facts);
    } catch (RefusedException | HsmUnavailableException | IOException e) {
      Main.complain(spec.commandLine(), "warning: this is not audited: " + e.getMessage());
    }
  }
}
