package org.segy.gateway.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.holder.Provisioner;
import org.segy.kms.protocol.Heading;
import org.segy.kms.protocol.ResponseWriter;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.testing.Outside;
import picocli.CommandLine;

/** Streamwide's published KMS responses. */
class KmsKindTest {
  private final Path init = Outside.file("vectors/streamwide-kms-init-response.xml");
  private final Path keyProv = Outside.file("vectors/streamwide-kms-keyprov-response.xml");
  private final StringWriter out = new StringWriter();

  @TempDir Path files;

  @Test
  void aCertificateIsShownWithItsFingerprint() throws Exception {
    assertThat(inspect("--json", init.toString())).isZero();

    JsonObject report = new JsonObject(out.toString());
    assertThat(report.getString("user")).isEqualTo("alice@org.com");
    assertThat(report.getJsonArray("certificates").getJsonObject(0).getString("fingerprint"))
        .isEqualTo(CertificateXml.read(Files.readAllBytes(init)).get(0).fingerprint());
  }

  @Test
  void keySetsAreValidatedAndNeverPrinted() throws Exception {
    String xml = Files.readString(keyProv);
    String ssk = xml.replaceFirst("(?s).*?<UserSigningKeySSK[^>]*>\\s*(\\w+).*", "$1");
    assertThat(inspect("--cert", init.toString(), "--show-key", keyProv.toString())).isZero();
    assertThat(out.toString()).contains("valid with uid-form hex").doesNotContainIgnoringCase(ssk);

    Path damaged = Files.writeString(files.resolve("damaged"), xml.replace(ssk, "11".repeat(32)));
    assertThat(inspect("--cert", init.toString(), damaged.toString())).isEqualTo(1);
    assertThat(out.toString()).contains("not valid", "PROBLEM");
  }

  @Test
  void aFaultyCertificateIsAProblem() throws Exception {
    Path damaged =
        Files.writeString(
            files.resolve("damaged"), Files.readString(init).replace("0450D4", "0450D5"));
    assertThat(inspect(damaged.toString())).isEqualTo(1);
    assertThat(out.toString()).contains("off-curve: <PubAuthKey>");
  }

  @Test
  void aSignedResponseShowsWhatIsWrappedAndRenewed() throws Exception {
    KmsDomain kms = CertificateXml.read(Files.readAllBytes(init)).get(0).domain();
    var renewal = new Provisioner.Renewal(2, "AAAA", "AAAA");
    var client = new Provisioner.Credential(1, Secret.copyOf(new byte[32]), Optional.of(renewal));
    byte[] response =
        new ResponseWriter(
                new Heading("sip:a@b", kms.uri(), Instant.EPOCH, "url"), Optional.of(client))
            .keySet(
                new KmsUser("sip:a@b", kms, 7),
                new Provisioner.WrappedKeySet("AAAA", "AAAA", "AAAA"));

    assertThat(inspect(Files.write(files.resolve("response"), response).toString())).isZero();
    assertThat(out.toString())
        .contains(
            "AAAAAg==",
            "key period 7: wrapped",
            "NewTransportKey, NewIntegrityKey",
            "was not checked");
  }

  private int inspect(String... arguments) {
    return new CommandLine(new InspectCommand())
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(new StringWriter()))
        .execute(arguments);
  }
}
