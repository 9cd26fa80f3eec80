package org.segy.gateway.cli;

import java.io.IOException;
import java.io.StringWriter;
import java.security.cert.X509Certificate;
import java.util.concurrent.Callable;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.segy.gateway.config.Config;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.TlsKey;
import org.segy.hsm.Token;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code segy tls}. */
@Command(
    name = "tls",
    description = "Work with the gateway's TLS key.",
    subcommands = TlsCommand.Cert.class)
final class TlsCommand {
  private TlsCommand() {}

  @Command(name = "cert", description = "Print the gateway's TLS certificate chain as PEM.")
  static final class Cert implements Callable<Integer> {
    @Mixin private ConfigOption option;
    @Spec private CommandSpec spec;

    @Override
    public Integer call() throws HsmUnavailableException, IOException {
      spec.commandLine().getOut().print(chainAsPem(option.read().tls()));
      return ExitCode.OK;
    }
  }

  static String chainAsPem(Config.Tls tls) throws HsmUnavailableException, IOException {
    StringWriter text = new StringWriter();
    try (Token token = Token.open(tls.token());
        JcaPEMWriter pem = new JcaPEMWriter(text)) {
      for (X509Certificate certificate : TlsKey.load(token, tls.keyLabel()).certificateChain()) {
        pem.writeObject(certificate);
      }
    }
    return text.toString();
  }
}
