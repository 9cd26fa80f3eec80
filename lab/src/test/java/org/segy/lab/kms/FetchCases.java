package org.segy.lab.kms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.custody.Appliance.FIRE;
import static org.segy.lab.custody.Appliance.POLICE;
import static org.segy.lab.custody.Appliance.assertFails;
import static org.segy.lab.kms.RunningKms.KMS;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.protocol.Heading;
import org.segy.lab.DevGateway;
import org.segy.lab.Segy;

/** {@code segy kms fetch}, with the gateway as the partner's KMS. */
abstract class FetchCases {
  private final RunningKms kms;

  @TempDir Path files;

  FetchCases(RunningKms kms) {
    this.kms = kms;
  }

  @Test
  void fetchShowsWhatDiffersAndAddsNoTrust() throws Exception {
    DevGateway client = new DevGateway(files.resolve("client"));
    Path folder = client.directory();
    Files.copy(kms.gateway.directory().resolve("tls-cert.pem"), folder.resolve("server.pem"));
    KmsCertificate dated =
        POLICE.certificate(
            Optional.empty(), Optional.of(Instant.parse("2030-01-01T00:00:00Z")), false);
    Files.write(
        folder.resolve("dated.xml"), CertificateXml.write(dated, CertificateXml.Role.EXTERNAL));
    FIRE.enrol(folder);
    // The server's own TLS key is among those of its peer "radio".
    client.edit(
        yaml ->
            yaml.replace("uri: " + KMS, "uri: client.example")
                .replaceFirst(
                    "(?s)(tls:.*)tls.pin(.*?)\\./tokens",
                    "$1"
                        + kms.gateway.directory().resolve("tls.pin")
                        + "$2"
                        + kms.gateway.directory().resolve("tokens")));
    client.configure(
        "peers: {far: {security: mikey-sakke, identities: 'sip:*@far.example', kms-certificates: [dated.xml, fire-kms.xml], tls: {trust: server.pem}}}");
    String before = client.run("check").outIfDone();
    String server = "https://127.0.0.1:" + kms.serve.port("HTTPS");
    String oldFile = kms.gateway.directory().resolve("old").toString();

    Segy.Outcome fetched = fetch(client, server, "--kms-uri", KMS, "--keys", oldFile);
    assertThat(fetched.outIfDone())
        .containsPattern("KMS " + KMS + ", fingerprint \\w{64}: NEW, valid, a security gateway")
        .contains(
            "CHANGED: was valid until 2030-01-01T00:00:00Z; now valid",
            FIRE.certificate().fingerprint() + ": trusted, but no longer offered");
    Path written = Path.of(fetched.out().replaceFirst("(?s).*?\\{file: (.*?),.*", "$1"));
    assertThat(CertificateXml.read(Files.readAllBytes(written)).get(0).domain())
        .isEqualTo(kms.gateway.kms());
    assertThat(files.resolve("client-keys-00000003-00000004.txt"))
        .hasSameTextualContentAs(kms.gateway.directory().resolve("new"));
    assertThat(client.run("check").outIfDone()).isEqualTo(before);

    assertFails(fetch(client, server + Heading.BASE_PATH + "/"), 0, "No signature was checked");
    assertFails(
        fetch(
            client,
            server,
            "--token-file",
            Files.writeString(files.resolve("token"), "a.b.c\n").toString()),
        1,
        "401 bad-access-token");
    assertFails(
        fetch(client, server, "--trust", folder.resolve("fire-tls.pem").toString()),
        1,
        "SSLHandshakeException");
    assertFails(fetch(client, server.replace("https", "http")), 2, "must be https");
  }

  private Segy.Outcome fetch(DevGateway client, String... arguments) {
    Stream<String> command = Stream.of("kms", "fetch", "--peer", "far", "--out", files.toString());
    return client.run(Stream.concat(command, Stream.of(arguments)).toArray(String[]::new));
  }
}
