package org.segy.lab.groups;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsParameters;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import org.segy.lab.Agency;
import org.segy.lab.DevGateway;
import org.segy.lab.calls.SipText;

/** The HTTP side of an agency's GMS, on the JDK's server. It wants the gateway's certificate. */
final class XcapServer implements AutoCloseable {
  /** The path is decoded. */
  record Request(String method, String path, Map<String, List<String>> headers, String body) {}

  record Response(int status, String body) {}

  final List<Request> requests = new CopyOnWriteArrayList<>();

  /** By group. With none, the answer is 200 and empty. */
  final Map<String, Response> responses = new ConcurrentHashMap<>();

  private final HttpsServer server;

  XcapServer(Agency agency, DevGateway gateway) throws IOException {
    SSLContext tls =
        agency
            .tls()
            .issue("localhost", Instant.now().plus(Duration.ofDays(1)))
            .context(gateway.tlsCertificate());
    server = HttpsServer.create(new InetSocketAddress("localhost", 0), 0);
    server.setHttpsConfigurator(
        new HttpsConfigurator(tls) {
          @Override
          public void configure(HttpsParameters parameters) {
            SSLParameters mutual = tls.getDefaultSSLParameters();
            mutual.setNeedClientAuth(true);
            parameters.setSSLParameters(mutual);
          }
        });
    server.createContext("/", this::answer);
    server.start();
  }

  String root() {
    return "https://localhost:" + server.getAddress().getPort() + "/xcap";
  }

  List<Request> about(String group) {
    return requests.stream()
        .filter(request -> request.path().contains("byGroupID/" + group))
        .toList();
  }

  private void answer(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    String sent = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    Response response =
        responses.getOrDefault(
            SipText.find("byGroupID/([^/]*)", path).orElse(""), new Response(200, ""));
    requests.add(
        new Request(
            exchange.getRequestMethod(), path, Map.copyOf(exchange.getRequestHeaders()), sent));
    byte[] body = response.body().getBytes(UTF_8);
    exchange.getResponseHeaders().add("Location", root() + "/elsewhere");
    exchange.sendResponseHeaders(response.status(), body.length == 0 ? -1 : body.length);
    exchange.getResponseBody().write(body);
    exchange.close();
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
