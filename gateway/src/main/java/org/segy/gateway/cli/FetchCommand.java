package org.segy.gateway.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.PrintWriter;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.UserFiles;
import org.segy.gateway.kms.KmsFetcher;
import org.segy.gateway.policy.PartnerCertificate;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.PeerTls;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.TlsKey;
import org.segy.hsm.Token;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.holder.ClientKeys;
import org.segy.kms.protocol.ClientKeysText;
import org.segy.kms.protocol.ResponseReader;
import org.segy.kms.text.DurableFiles;
import org.segy.kms.text.Text;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code segy kms fetch}. */
@Command(
    name = "fetch",
    sortOptions = false,
    description = {
      "Get a partner's certificates from its KMS, and show what differs from those trusted.",
      "It writes the new and changed ones to files, and adds no trust: confirm each fingerprint by"
          + " another route, and then list the file under the peer's kms-certificates."
    },
    footerHeading = "%nExample:%n",
    footer = "  segy kms fetch --peer fire --token-file token https://kms.fire.example")
final class FetchCommand implements Callable<Integer> {
  private static final int MAX_SECRET_OCTETS = 16 << 10;

  @Mixin private ConfigOption option;
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "URL", description = "The KMS, such as https://kms.fire.example.")
  private URI server;

  @Option(
      names = "--peer",
      paramLabel = "NAME",
      description = "The peer to compare with, once it is configured.")
  private @Nullable String peerName;

  @Option(
      names = "--trust",
      paramLabel = "FILE",
      description = "Who certifies the server. Default: the peer's tls.trust.")
  private @Nullable Path trustFile;

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description = "An access token, sent as well as the gateway's TLS certificate.")
  private @Nullable Path tokenFile;

  @Option(
      names = "--keys",
      paramLabel = "FILE",
      description = "The TrK and InK that the KMS issued. Its responses must then be signed.")
  private @Nullable Path keysFile;

  @Option(
      names = "--user",
      paramLabel = "URI",
      description = "Who asks. Default: the user of --keys, or else the request has no body.")
  private @Nullable String user;

  @Option(
      names = "--kms-uri",
      paramLabel = "URI",
      description = "The KMS's name. Default: that of the peer's first certificate.")
  private @Nullable String kmsUri;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      defaultValue = ".",
      description = "Where to write. Default: here.")
  private Path directory;

  @Override
  public Integer call() throws RefusedException, HsmUnavailableException, IOException {
    if (!"https".equals(server.getScheme())
        || server.getHost() == null
        || server.getUserInfo() != null
        || server.getQuery() != null) {
      throw usage("the URL must be https, with a host, and no user or query");
    }
    Config config = option.read();
    Optional<Peer> peer =
        peerName == null ? Optional.empty() : Optional.of(config.boundary().peer(peerName));
    List<KmsCertificate> trusted =
        peer.stream()
            .flatMap(each -> each.keying().certificates().stream())
            .map(PartnerCertificate::certificate)
            .toList();
    try (Resources resources = new Resources()) {
      KmsFetcher.Account account = account(trusted, resources);
      SSLContext tls = tls(config.tls(), anchors(peer), resources);
      KmsFetcher kms = new KmsFetcher(tls, account, Clock.systemUTC(), config.clockWindow());
      Minutes.hold(
          config,
          "kms-fetch",
          facts -> {
            facts.put("url", server.toString());
            List<KmsCertificate> fetched =
                fetch(kms, account).stream()
                    .filter(each -> !each.domain().uri().equals(config.kms().uri()))
                    .toList();
            facts.put(
                "fingerprints",
                fetched.stream().map(KmsCertificate::fingerprint).collect(Collectors.joining(",")));
            present(fetched, trusted, account.keys().isPresent());
          });
    }
    return ExitCode.OK;
  }

  private List<KmsCertificate> fetch(KmsFetcher kms, KmsFetcher.Account account)
      throws RefusedException, IOException {
    try {
      ResponseReader init = kms.ask("init");
      List<KmsCertificate> certificates = new ArrayList<>(init.certificates());
      if (certificates.isEmpty()) {
        throw new RefusedException(Refusal.KMS_FAILED, server + " gave no certificate of its own");
      }
      if (account.keys().isPresent()) {
        keepRenewed(init.renewed(account.keys().get()));
      }
      certificates.addAll(cache(kms));
      return certificates.stream().distinct().toList();
    } catch (MikeySakkeException e) {
      throw new RefusedException(Refusal.KMS_FAILED, server + ": " + e.getMessage());
    }
  }

  /** A KMS need not have a cache, but one that is forged or played back is a cause for alarm. */
  private List<KmsCertificate> cache(KmsFetcher kms) throws RefusedException, MikeySakkeException {
    try {
      return kms.ask("certcache").certificates();
    } catch (RefusedException e) {
      if (e.reason() != Refusal.KMS_FAILED) {
        throw e;
      }
      Main.complain(spec.commandLine(), "warning: " + e.getMessage());
      return List.of();
    }
  }

  private void keepRenewed(Optional<ClientKeys> renewed) throws IOException {
    if (renewed.isPresent()) {
      try (ClientKeys keys = renewed.get()) {
        Path file =
            directory.resolve(
                "client-keys-" + keys.transportKeyId() + "-" + keys.integrityKeyId() + ".txt");
        byte[] text = ClientKeysText.write(keys);
        if (!Files.isRegularFile(file) || !Arrays.equals(Files.readAllBytes(file), text)) {
          DurableFiles.create(file, text);
        }
        spec.commandLine()
            .getOut()
            .println("the KMS has renewed the keys; from now on use --keys " + file.normalize());
      }
    }
  }

  private void present(List<KmsCertificate> fetched, List<KmsCertificate> trusted, boolean signed)
      throws IOException {
    PrintWriter err = spec.commandLine().getErr();
    err.println(
        signed
            ? "The responses are signed under the integrity key."
            : "No signature was checked, as there is no --keys; only TLS vouches for the server.");
    if (new FetchedCertificates(trusted, directory, spec.commandLine().getOut()).present(fetched)
        > 0) {
      err.println(
          "Nothing new is trusted yet. Confirm a fingerprint by another route, then add its line to kms-certificates.");
    }
  }

  private KmsFetcher.Account account(List<KmsCertificate> trusted, Resources secrets)
      throws IOException {
    Optional<ClientKeys> keys =
        keysFile == null
            ? Optional.empty()
            : Optional.of(secrets.add(read(keysFile, ClientKeysText::read)));
    Optional<Secret> token =
        tokenFile == null
            ? Optional.empty()
            : Optional.of(secrets.add(read(tokenFile, FetchCommand::token)));
    Optional<String> asker = Optional.ofNullable(user).or(() -> keys.map(ClientKeys::uri));
    Optional<String> kms =
        Optional.ofNullable(kmsUri)
            .or(() -> trusted.stream().map(each -> each.domain().uri()).findFirst());
    if (asker.isPresent() && kms.isEmpty()) {
      throw usage("a request in a user's name needs --kms-uri or --peer");
    }
    return new KmsFetcher.Account(server, kms, asker, token, keys);
  }

  private static Secret token(byte[] octets) throws MikeySakkeException {
    String token = Text.decode(octets).strip().replaceFirst("(?i)^Bearer\\s+", "");
    if (!token.matches("[\\w.~+/=-]+")) {
      throw new MikeySakkeException(Defect.MALFORMED, "it must hold one bearer token, on one line");
    }
    return Secret.takeFrom(token.getBytes(US_ASCII));
  }

  private static <T> T read(Path file, Secret.Use<T, MikeySakkeException> parser)
      throws IOException {
    try (Secret content = Secret.takeFrom(UserFiles.read(file, MAX_SECRET_OCTETS))) {
      return content.expose(parser);
    } catch (MikeySakkeException e) {
      throw new IOException(file + ": " + e.getMessage(), e);
    }
  }

  private List<X509Certificate> anchors(Optional<Peer> peer) throws IOException {
    return trustFile != null
        ? UserFiles.certificates(trustFile)
        : peer.flatMap(Peer::tls)
            .map(PeerTls::anchors)
            .orElseThrow(() -> usage("give --trust, or a --peer that has tls.trust"));
  }

  private static SSLContext tls(Config.Tls own, List<X509Certificate> anchors, Resources resources)
      throws HsmUnavailableException {
    TlsKey key = TlsKey.load(resources.add(Token.open(own.token())), own.keyLabel());
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(
          new KeyManager[] {key.keyManager()}, new TrustManager[] {PeerTls.pkix(anchors)}, null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("the JDK offers no TLS", e);
    }
  }

  private ParameterException usage(String problem) {
    return new ParameterException(spec.commandLine(), problem);
  }
}
