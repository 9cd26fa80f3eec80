package org.segy.gateway.cli;

import static org.segy.kms.text.Text.printable;
import static org.segy.kms.text.Text.quote;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import javax.security.auth.x500.X500Principal;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigException;
import org.segy.gateway.config.UserFiles;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.TlsCeremony;
import org.segy.hsm.TlsKey;
import org.segy.hsm.Token;
import org.segy.hsm.TokenSettings;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code segy tls}. */
@Command(
    name = "tls",
    description = "Work with the gateway's TLS key.",
    subcommands = {
      TlsCommand.Cert.class,
      TlsCommand.Generate.class,
      TlsCommand.Request.class,
      TlsCommand.Import.class,
      TlsCommand.Remove.class
    })
final class TlsCommand {
  private static final Duration SELF_SIGNED_VALIDITY = Duration.ofDays(2 * 365);

  private TlsCommand() {}

  /** A command about one key on the TLS token. */
  abstract static class OnKey implements Callable<Integer> {
    @Mixin private ConfigOption option;
    @Spec CommandSpec spec;

    @Option(names = "--key", paramLabel = "LABEL", description = "The key. Default: tls.key.")
    private @Nullable String label;

    abstract void run(Config config, String key)
        throws HsmUnavailableException, RefusedException, IOException;

    @Override
    public Integer call() throws HsmUnavailableException, RefusedException, IOException {
      Config config = option.read();
      run(config, Objects.requireNonNullElse(label, config.tls().keyLabel()));
      return ExitCode.OK;
    }
  }

  /** One that is audited. */
  abstract static class Audited extends OnKey {
    abstract void perform(Token token, Config.Tls tls, String key, Map<String, String> facts)
        throws HsmUnavailableException, RefusedException, IOException;

    @Override
    void run(Config config, String key)
        throws HsmUnavailableException, RefusedException, IOException {
      Minutes.hold(
          config,
          "tls-" + spec.name(),
          facts -> {
            facts.put("key", key);
            try (Token token = Token.open(config.tls().token())) {
              perform(token, config.tls(), key, facts);
            }
          });
    }
  }

  @Command(name = "cert", description = "Print the gateway's TLS certificate chain as PEM.")
  static final class Cert extends OnKey {
    @Override
    void run(Config config, String key) throws HsmUnavailableException, IOException {
      spec.commandLine().getOut().print(chainAsPem(config.tls().token(), key));
    }
  }

  @Command(
      name = "generate",
      description = {
        "Generate a key on the token, self-signed for tls.names.",
        "To change keys, give the new one another label, and set tls.key once it is certified."
      })
  static final class Generate extends Audited {
    @Override
    void perform(Token token, Config.Tls tls, String key, Map<String, String> facts)
        throws HsmUnavailableException, RefusedException {
      if (TlsKey.exists(token, key)) {
        throw new RefusedException(
            Refusal.KEY_EXISTS,
            token + " already holds the TLS key " + quote(key) + "; give another label with --key");
      }
      generate(token, key, tls.names());
      spec.commandLine().getOut().println("created the TLS key " + quote(key) + " on " + token);
    }
  }

  @Command(
      name = "request",
      description = "Print a certificate request (PKCS#10) for tls.names, as PEM.")
  static final class Request extends Audited {
    @Option(
        names = "--subject",
        paramLabel = "NAME",
        description =
            "Such as \"CN=segy.agency.example,O=Agency\". Default: that of the present certificate.")
    private @Nullable String subject;

    @Override
    void perform(Token token, Config.Tls tls, String key, Map<String, String> facts)
        throws HsmUnavailableException, IOException {
      try {
        var request =
            new TlsCeremony(token, key)
                .request(Optional.ofNullable(subject).map(X500Principal::new), tls.names());
        facts.put("subject", request.getSubject().toString());
        spec.commandLine().getOut().print(pem(List.of(request)));
      } catch (IllegalArgumentException e) {
        throw new ConfigException("--subject or tls.names: " + e.getMessage());
      }
    }
  }

  @Command(
      name = "import",
      description = {
        "Put a certificate and its issuers on the token, in place of the key's present ones.",
        "The gateway uses them from its next reload or start."
      })
  static final class Import extends Audited {
    @Parameters(paramLabel = "FILE", arity = "1..*", description = "PEM or DER, in any order.")
    private List<Path> files;

    @Override
    void perform(Token token, Config.Tls tls, String key, Map<String, String> facts)
        throws HsmUnavailableException, RefusedException, IOException {
      List<X509Certificate> given = new ArrayList<>();
      for (Path file : files) {
        given.addAll(UserFiles.certificates(file));
      }
      try {
        X509Certificate own = new TlsCeremony(token, key).install(given, Instant.now()).get(0);
        facts.put("issuer", own.getIssuerX500Principal().toString());
        facts.put("serial", own.getSerialNumber().toString(16));
        spec.commandLine()
            .getOut()
            .println(
                printable(
                    "imported \"%s\", valid until %s"
                        .formatted(own.getSubjectX500Principal(), own.getNotAfter().toInstant())));
        warnOfPurposes(own);
      } catch (CertificateException e) {
        throw new RefusedException(Refusal.MALFORMED, String.valueOf(e.getMessage()));
      }
    }

    private void warnOfPurposes(X509Certificate own) throws CertificateException {
      List<String> purposes = own.getExtendedKeyUsage();
      if (purposes != null
          && !purposes.containsAll(
              List.of(
                  KeyPurposeId.id_kp_serverAuth.getId(), KeyPurposeId.id_kp_clientAuth.getId()))) {
        Main.complain(
            spec.commandLine(),
            "warning: it is not for both serverAuth and clientAuth, and the gateway is both");
      }
    }
  }

  @Command(
      name = "remove",
      description = "Destroy the old key that --key names. The one in use is refused.")
  static final class Remove extends Audited {
    @Override
    void perform(Token token, Config.Tls tls, String key, Map<String, String> facts)
        throws HsmUnavailableException, RefusedException {
      if (key.equals(tls.keyLabel())) {
        throw new RefusedException(
            Refusal.NOT_CONFIRMED, quote(key) + " is in use; name an old key with --key");
      } else if (!new TlsCeremony(token, key).destroy()) {
        throw new RefusedException(Refusal.KEY_MISSING, token + " holds no TLS key " + quote(key));
      }
      spec.commandLine().getOut().println("destroyed the TLS key " + quote(key) + " on " + token);
    }
  }

  static void generate(Token token, String key, List<String> names) throws HsmUnavailableException {
    // Backdated, for partners whose clocks are a little behind.
    Instant from = Instant.now().minus(Duration.ofDays(1));
    try {
      TlsKey.generate(token, key, names, from, from.plus(SELF_SIGNED_VALIDITY));
    } catch (IllegalArgumentException e) {
      throw new ConfigException("tls.names: " + e.getMessage());
    }
  }

  static String chainAsPem(TokenSettings settings, String key)
      throws HsmUnavailableException, IOException {
    try (Token token = Token.open(settings)) {
      return pem(TlsKey.load(token, key).certificateChain());
    }
  }

  private static String pem(List<?> objects) throws IOException {
    StringWriter text = new StringWriter();
    try (JcaPEMWriter pem = new JcaPEMWriter(text)) {
      for (Object object : objects) {
        pem.writeObject(object);
      }
    }
    return text.toString();
  }
}
