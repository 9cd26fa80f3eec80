package org.segy.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.SSLContext;

/** A peer's server, calling the gateway's HTTPS interface with the JDK's client. */
public final class ApiClient {
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  private final int port;
  private final HttpClient http;

  ApiClient(int port, SSLContext tls) {
    this.port = port;
    this.http =
        HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).sslContext(tls).build();
  }

  /** A response. */
  public record Answer(int status, String contentType, String body) {
    public JsonObject json() {
      return new JsonObject(body);
    }

    /** The refusal's label. */
    public String reason() {
      return json().getString("reason", "none");
    }

    /** The I_MESSAGEs of a re-wrap. */
    public List<byte[]> messages() throws IOException {
      if (status != 200) {
        throw new IOException("the gateway answered " + status + ": " + body);
      }
      return json().getJsonArray("messages").stream()
          .map(entry -> Base64.getDecoder().decode(((JsonObject) entry).getString("message")))
          .toList();
    }
  }

  public Answer rewrap(byte[] message, String... to) throws IOException, InterruptedException {
    JsonObject body = new JsonObject().put("message", Base64.getEncoder().encodeToString(message));
    if (to.length > 0) {
      body.put("to", List.of(to));
    }
    return post("/v1/rewrap", "application/json", body.encode().getBytes(UTF_8));
  }

  public Answer get(String path) throws IOException, InterruptedException {
    return send(request(path));
  }

  public Answer post(String path, String contentType, byte[] body)
      throws IOException, InterruptedException {
    return send(
        request(path)
            .header("Content-Type", contentType)
            .POST(HttpRequest.BodyPublishers.ofByteArray(body)));
  }

  public HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create("https://127.0.0.1:" + port + path)).timeout(PATIENCE);
  }

  public Answer send(HttpRequest.Builder request) throws IOException, InterruptedException {
    HttpResponse<String> response =
        http.send(request.build(), HttpResponse.BodyHandlers.ofString());
    String type = response.headers().firstValue("Content-Type").orElse("");
    return new Answer(response.statusCode(), type, response.body());
  }
}
