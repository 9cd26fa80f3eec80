package org.segy.lab.appliance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.appliance.Appliance.eventually;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.segy.testing.Outside;

/** A real Prometheus on loopback, with the shipped configuration at a quicker pace. */
final class Prometheus implements AutoCloseable {
  static final Path SHIPPED = Outside.projectRoot().resolve("config/prometheus");

  private final HttpClient http = HttpClient.newHttpClient();
  private final String address;
  private final Process process;

  Prometheus(Path directory, int targetPort) throws IOException {
    Files.copy(SHIPPED.resolve("segy-alerts.yml"), directory.resolve("segy-alerts.yml"));
    Files.writeString(
        directory.resolve("prometheus.yml"),
        Files.readString(SHIPPED.resolve("prometheus.yml"))
            .replace("15s", "1s")
            .replace(":9464", ":" + targetPort));
    try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      address = "127.0.0.1:" + probe.getLocalPort();
    }
    process =
        new ProcessBuilder(
                "prometheus",
                "--config.file=prometheus.yml",
                "--storage.tsdb.path=data",
                "--web.listen-address=" + address)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(directory.resolve("log").toFile())
            .start();
  }

  void awaitScrapes() {
    eventually(() -> assertThat(hasScrapedTwice()).isTrue());
  }

  private boolean hasScrapedTwice() throws InterruptedException {
    try {
      return !query("sum_over_time(up[1m]) >= 2").isEmpty();
    } catch (IOException stillStarting) {
      return false;
    }
  }

  JsonNode query(String expression) throws IOException, InterruptedException {
    URI uri =
        URI.create(
            "http://" + address + "/api/v1/query?query=" + URLEncoder.encode(expression, UTF_8));
    HttpResponse<String> response =
        http.send(
            HttpRequest.newBuilder(uri).timeout(Duration.ofMinutes(1)).build(),
            HttpResponse.BodyHandlers.ofString());
    if (response.statusCode() != 200) {
      throw new IOException(expression + ": " + response.body());
    }
    return new ObjectMapper().readTree(response.body()).at("/data/result");
  }

  List<String> firing() throws IOException, InterruptedException {
    return query("ALERTS{alertstate=\"firing\"}").findValuesAsText("alertname");
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
