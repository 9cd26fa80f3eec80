package org.segy.gateway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import java.time.Instant;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.Core;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigException;
import org.segy.gateway.config.ConfigFile;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.holder.Generation;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code segy kms}. */
@Command(
    name = "kms",
    description = "Work with KMS certificates.",
    subcommands = {
      KmsCommand.Cert.class,
      KmsCommand.Generations.class,
      FetchCommand.class,
      ClientKeysCommand.class
    })
final class KmsCommand {
  private KmsCommand() {}

  /** Prints the newest certificate's fingerprint, and returns it. */
  static String announce(ConfigFile file, PrintWriter out) throws RefusedException {
    try (Resources resources = new Resources()) {
      String fingerprint = Core.openKms(file, resources).certificate().fingerprint();
      out.println("pseudo-KMS " + file.kms().uri() + ", fingerprint " + fingerprint);
      return fingerprint;
    }
  }

  @Command(
      name = "cert",
      description = {
        "Print the pseudo-KMS certificate that partners import.",
        "Its fingerprint goes to standard error. Give that to each partner by another route."
      })
  static final class Cert implements Callable<Integer> {
    @Mixin private ConfigOption option;
    @Spec private CommandSpec spec;

    @Option(
        names = "--role",
        paramLabel = "ROLE",
        defaultValue = "external",
        description = "The Role attribute: external (the default) or root.")
    private CertificateXml.Role role;

    @Option(
        names = "--generation",
        paramLabel = "NUMBER",
        description = "During a roll-over, which one. Default: the newer.")
    private @Nullable Integer generation;

    @Override
    public Integer call() throws RefusedException {
      try (Resources resources = new Resources()) {
        KmsCertificate certificate =
            Core.openKms(option.readEither(), resources).generations().stream()
                .filter(each -> generation == null || each.number() == generation)
                .reduce((older, newer) -> newer)
                .orElseThrow(
                    () -> new ConfigException("generation " + generation + " is not configured"))
                .certificate();
        String xml = new String(CertificateXml.write(certificate, role), UTF_8);
        spec.commandLine().getOut().println(xml.strip());
        spec.commandLine().getErr().println("fingerprint " + certificate.fingerprint());
      }
      return ExitCode.OK;
    }
  }

  @Command(
      name = "generations",
      description =
          "Show how far a roll-over has got: each generation, and the peers that it signs towards.")
  static final class Generations implements Callable<Integer> {
    @Mixin private ConfigOption option;
    @Spec private CommandSpec spec;

    @Override
    public Integer call() throws RefusedException {
      Config config = option.read();
      PrintWriter out = spec.commandLine().getOut();
      Instant now = Instant.now();
      try (Resources resources = new Resources()) {
        PseudoKms kms = Core.openKms(config, resources);
        for (Generation each : kms.generations()) {
          KmsCertificate certificate = each.certificate();
          out.printf(
              "generation %d, fingerprint %s%s%s%s%n",
              each.number(),
              certificate.fingerprint(),
              certificate.validFrom().map(time -> ", from " + time).orElse(""),
              certificate.validTo().map(time -> ", until " + time).orElse(""),
              certificate.validAt(now) ? "" : " (not valid now)");
        }
        for (Peer peer : config.boundary().peers()) {
          if (peer.usesMikeySakke()) {
            out.printf(
                "towards %s, generation %d signs%n", peer, kms.signerTowards(peer, now).number());
          }
        }
      }
      return ExitCode.OK;
    }
  }
}
