package org.segy.gateway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.concurrent.Callable;
import org.segy.gateway.Core;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.certificate.KmsCertificate;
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
    subcommands = KmsCommand.Cert.class)
final class KmsCommand {
  private KmsCommand() {}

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

    @Override
    public Integer call() throws RefusedException {
      try (Resources resources = new Resources()) {
        KmsCertificate certificate = Core.openKms(option.read(), resources).certificate();
        String xml = new String(CertificateXml.write(certificate, role), UTF_8);
        spec.commandLine().getOut().println(xml.strip());
        spec.commandLine().getErr().println("fingerprint " + certificate.fingerprint());
      }
      return ExitCode.OK;
    }
  }
}
