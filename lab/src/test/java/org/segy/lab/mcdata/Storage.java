package org.segy.lab.mcdata;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsParameters;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.SSLContext;
import org.segy.lab.TlsIdentity;

/** A peer's media storage function, on loopback. */
final class Storage implements AutoCloseable {
  /** The path and Authorization header of each request. */
  final List<String> requests = new CopyOnWriteArrayList<>();

  private final HttpServer server;
  private final String origin;
  private final Map<String, HttpHandler> files = new ConcurrentHashMap<>();

  private Storage(HttpServer server, String schemeAndHost) {
    this.server = server;
    this.origin = schemeAndHost + ":" + server.getAddress().getPort();
    server.createContext("/", this::serve);
    server.start();
  }

  static Storage plain() throws IOException {
    return new Storage(
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0),
        "http://127.0.0.1");
  }

  /** It serves only the gateway, by its certificate. */
  static Storage secure(TlsIdentity issuer, Path gatewayCertificate) throws IOException {
    HttpsServer server =
        HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    SSLContext tls =
        issuer.issue("localhost", Instant.now().plusSeconds(3600)).context(gatewayCertificate);
    server.setHttpsConfigurator(
        new HttpsConfigurator(tls) {
          @Override
          public void configure(HttpsParameters connection) {
            var parameters = tls.getDefaultSSLParameters();
            parameters.setNeedClientAuth(true);
            connection.setSSLParameters(parameters);
          }
        });
    return new Storage(server, "https://localhost");
  }

  String url(String path) {
    return origin + path;
  }

  /** Stores a file, and gives its URL. It is sent in chunks, with no length. */
  String put(byte[] content) {
    return put(
        exchange -> {
          exchange.sendResponseHeaders(200, 0);
          exchange.getResponseBody().write(content);
        });
  }

  String redirect(String location) {
    return put(
        exchange -> {
          exchange.getResponseHeaders().add("Location", location);
          exchange.sendResponseHeaders(302, -1);
        });
  }

  String put(HttpHandler handler) {
    String path = "/files/" + UUID.randomUUID();
    files.put(path, handler);
    return url(path);
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      String path = exchange.getRequestURI().getRawPath();
      requests.add(path + " " + exchange.getRequestHeaders().getFirst("Authorization"));
      files.getOrDefault(path, missing -> missing.sendResponseHeaders(404, -1)).handle(exchange);
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
