package org.segy.lab.appliance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.segy.lab.ApiClient;
import org.segy.lab.Segy;
import org.segy.lab.TlsIdentity;
import org.segy.testing.Programs;

@ExtendWith(Appliance.Shared.class)
class StatusTest {
  private static final String MARKUP = "sip:<img/src=x/onerror=alert(1)>@evil.example";
  private static final int LIGHT_PAGE = 0xfff2f4f7;

  private final Appliance box;

  StatusTest(Appliance box) {
    this.box = box;
  }

  private void refuseMarkup() throws Exception {
    byte[] key = box.groupKey(box.police.agency(), about -> about.withGatewayBit());
    assertThat(box.policeServer().rewrap(key, MARKUP).status()).isBetween(400, 499);
  }

  /** It leaves lab/target/status.png, of which the README has a copy. */
  @Test
  void chromiumShowsThePageWithItsStyleAndMarkupAsText(@TempDir Path home) throws Exception {
    box.call(box.radio, box.pbx);
    box.call(box.police, box.fire);
    refuseMarkup();
    assertThat(TestCall.refusal(box.fire, box.radio)).isEqualTo(403);
    Path screenshot = Path.of("target/status.png").toAbsolutePath();

    Programs.Result page =
        new Chromium(home, box.operator, box.gateway.tlsCertificate())
            .open("https://127.0.0.1:" + box.service.port("HTTPS") + "/status", screenshot);

    assertThat(page.outIfSucceeded())
        .contains("<h1>In service", "<td>sip:al@police.example</td>", "<td>" + Appliance.GROUP)
        .contains(MARKUP.replace("<", "&lt;").replace(">", "&gt;"))
        .doesNotContain("<img", "<script", "<link", "href=", "url(");
    assertThat(page.err()).doesNotContain("CONSOLE");
    assertThat(ImageIO.read(screenshot.toFile()).getRGB(2, 2)).isEqualTo(LIGHT_PAGE);
  }

  @Test
  void theTerminalShowsTheSame() throws Exception {
    box.call(box.police, box.fire);
    refuseMarkup();

    assertThat(box.gateway.run("status").outIfDone())
        .startsWith("segy.agency.example: In service")
        .containsPattern("HSM +up")
        .containsPattern("police +mikey-sakke +up +1 ")
        .containsPattern("connected .* private +police to fire +sip:al@police.example +sip:bo@fire")
        .containsPattern("sip:ops@police.example +police +GMK \\w{8} +issued by police +current")
        .containsPattern("police +KMS +valid +never +kms.police.example")
        .contains("! The TLS certificate of police expires in 23 hours", MARKUP);
    assertThat(box.gateway.run("status", "--html").outIfDone()).startsWith("<!DOCTYPE html>");
  }

  @Test
  void anOutageShowsWithItsCause() throws Throwable {
    box.withoutToken(
        () -> {
          Segy.Outcome status = box.gateway.run("status");

          assertThat(status.exitCode()).isEqualTo(3);
          assertThat(status.out())
              .contains("Out of service", "! HSM is down: ", "segy-root")
              .containsPattern("this gateway +KMS +valid");
        });
  }

  @Test
  void onlyOperatorsSeeThePageAndTheyCanDoNothingElse() throws Exception {
    ApiClient operator = box.service.client(box.operator);
    byte[] key = box.groupKey(box.police.agency(), about -> about.withGatewayBit());

    assertThat(operator.get("/status").contentType()).startsWith("text/html");
    assertThat(operator.post("/status", "text/plain", new byte[0]).status()).isEqualTo(405);
    assertThat(operator.rewrap(key).reason()).isEqualTo("unknown-peer");
    assertThat(box.policeServer().get("/status").reason()).isEqualTo("not-an-operator");
    assertThatIOException()
        .isThrownBy(
            () ->
                box.service
                    .client(TlsIdentity.selfSigned("operator.agency.example"))
                    .get("/status"));
    assertThat(box.service.monitor("/status").statusCode()).isEqualTo(404);
  }

  @Test
  void aCertificateThatFitsAPeerAndTheOperatorsIsNeither() throws Exception {
    TlsIdentity both =
        box.police.agency().tls().issue("both.example", Instant.now().plus(Duration.ofHours(1)));
    Files.writeString(box.directory.resolve("both.pem"), both.pem());

    assertThat(box.reload(yaml -> yaml.replace("operator.pem", "police-tls.pem")).err())
        .contains("operators: cannot be told apart from police");
    box.reload(yaml -> yaml.replace("operator.pem", "both.pem")).outIfDone();

    assertThatIOException().isThrownBy(() -> box.service.client(both).get("/status"));
    assertThatIOException().isThrownBy(() -> box.service.client(box.operator).get("/status"));
    assertThat(box.policeServer().get("/v1/certificate").status()).isEqualTo(200);
  }

  @Test
  void theSocketIsItsOwnersAloneAndItsAbsenceIsExplained() throws Exception {
    Segy.Outcome elsewhere =
        box.gateway.run("status", "--socket", box.directory.resolve("none").toString());

    assertThat(Files.getPosixFilePermissions(box.directory.resolve("segy.yaml.sock")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    assertThat(elsewhere.exitCode()).isEqualTo(3);
    assertThat(elsewhere.err()).contains("not-running", "is it running");
  }
}
