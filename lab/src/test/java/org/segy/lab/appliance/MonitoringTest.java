package org.segy.lab.appliance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.appliance.Appliance.eventually;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.segy.lab.Agency;
import org.segy.lab.ApiClient;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.Quirks;
import org.segy.testing.Outside;
import org.segy.testing.Programs;

@ExtendWith(Appliance.Shared.class)
class MonitoringTest {
  private final Appliance box;

  MonitoringTest(Appliance box) {
    this.box = box;
  }

  private static String read(String file) throws IOException {
    return Files.readString(Outside.projectRoot().resolve(file));
  }

  private static List<String> find(String pattern, String text) {
    return Pattern.compile(pattern)
        .matcher(text)
        .results()
        .map(m -> m.group(1))
        .distinct()
        .toList();
  }

  @Test
  void promtoolPassesTheRulesAndEachAlertHasATestAndAdvice() throws IOException {
    Programs.run(
            "promtool",
            "test",
            "rules",
            Prometheus.SHIPPED.resolve("segy-alerts-test.yml").toString())
        .outIfSucceeded();

    List<String> alerts = find("alert: (\\w+)", read("config/prometheus/segy-alerts.yml"));
    assertThat(find("alertname: (\\w+)", read("config/prometheus/segy-alerts-test.yml")))
        .containsExactlyInAnyOrderElementsOf(alerts);
    assertThat(find("\\| `(Segy\\w+)`", read("docs/operations.md")))
        .containsExactlyInAnyOrderElementsOf(alerts);
  }

  @Test
  void prometheusFindsEveryMetricInUseAndAlertsWhenTheTokenGoes(@TempDir Path data)
      throws Throwable {
    try (Prometheus prometheus = new Prometheus(data, box.service.port("metrics"))) {
      causeOneOfEverything();
      prometheus.awaitScrapes();

      // A single node has no metrics of a pool, which that one's tests read.
      for (String metric :
          find("\\b(segy_(?!pool_)\\w+)", read("config/prometheus/segy-alerts.yml"))) {
        eventually(() -> assertThat(prometheus.query(metric)).as(metric).isNotEmpty());
      }
      List<String> panels =
          new ObjectMapper().readTree(read("config/grafana/segy.json")).findValuesAsText("expr");
      assertThat(panels).hasSizeGreaterThan(10);
      for (String panel : panels) {
        String query = panel.replace("$__rate_interval", "1m").replace("$instance", ".*");
        eventually(() -> assertThat(prometheus.query(query)).as(query).isNotEmpty());
      }
      eventually(
          () ->
              assertThat(prometheus.firing())
                  .contains(
                      "SegySignatureFailures",
                      "SegyGatewayBitMissing",
                      "SegyTlsCertificateExpiring")
                  .doesNotContain("SegyHsmDown"));

      box.withoutToken(
          () -> eventually(() -> assertThat(prometheus.firing()).contains("SegyHsmDown")));
      eventually(() -> assertThat(prometheus.firing()).doesNotContain("SegyHsmDown"));
    }
    assertThat(box.service.monitor("/metrics").body()).doesNotContain("sip:", "@", ".example");
  }

  private void causeOneOfEverything() throws Exception {
    TestCall.connect(box.police, box.fire).close();
    ApiClient server = box.policeServer();
    assertThat(server.rewrap(box.groupKey(box.police.agency(), about -> about)).status())
        .isEqualTo(200);
    assertThat(server.rewrap(box.groupKey(new Agency("police"), about -> about)).reason())
        .isEqualTo("bad-signature");
  }

  @Test
  void aPeersClockIsReadFromItsKeys() throws Exception {
    rewrapPckDated(Instant.now().plusSeconds(240));
    assertThat(box.service.metric("segy_peer_clock_offset_seconds", "police"))
        .isBetween(120.0, 240.0);
    assertThat(box.status()).containsPattern("! The clock of police is \\d+ s ahead");

    rewrapPckDated(Instant.now());
    assertThat(box.service.metric("segy_peer_clock_offset_seconds", "police")).isNotPositive();
  }

  private void rewrapPckDated(Instant time) throws Exception {
    SecureRandom random = new SecureRandom();
    try (TransportedKey pck = TransportedKey.random(KeyType.PCK, random)) {
      byte[] message =
          box.police
              .agency()
              .keys(box.police.uri("al"), time)
              .seal(
                  pck,
                  Optional.empty(),
                  box.fire.uri("bo"),
                  box.gateway.kms(),
                  time,
                  Quirks.NONE,
                  random);
      assertThat(box.policeServer().rewrap(message).status()).isEqualTo(200);
    }
  }

  @Test
  void expiriesAreThoseOfTheKeyAndTheCertificate() throws Exception {
    double days =
        (box.service.metric("segy_gmk_expiry_timestamp_seconds", "police")
                - (double) Instant.now().getEpochSecond())
            / 86_400;

    assertThat(days).isBetween(19.9, 20.0);
    assertThat((long) box.service.metric("segy_tls_certificate_expiry_timestamp_seconds", "pbx"))
        .isEqualTo(box.pbx.agency().tls().certificate().getNotAfter().toInstant().getEpochSecond());
  }
}
