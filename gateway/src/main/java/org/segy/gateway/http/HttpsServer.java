package org.segy.gateway.http;

import io.vertx.core.Vertx;
import io.vertx.core.http.ClientAuth;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.JdkSSLEngineOptions;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.TrustOptions;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import javax.net.ssl.X509KeyManager;
import javax.net.ssl.X509TrustManager;

/** The interface for peers, over mutual TLS. {@code openapi.yaml} describes it. */
public final class HttpsServer {
  private HttpsServer() {}

  /** The routes of one feature. */
  public interface Endpoints {
    void mount(Router router, PeerGate gate);

    /**
     * If one feature does, a handshake needs no certificate. Every other route asks for it then.
     */
    default boolean servesClientsWithoutCertificate() {
      return false;
    }
  }

  /** Listens until Vert.x closes, and returns the port. */
  public static int start(
      Vertx vertx,
      InetSocketAddress address,
      X509KeyManager key,
      X509TrustManager clients,
      PeerGate gate,
      List<Endpoints> features)
      throws IOException {
    Router router = Router.router(vertx);
    features.forEach(feature -> feature.mount(router, gate));
    Reply openApi = Reply.ok("application/yaml", openApi());
    router.get("/v1/openapi.yaml").handler(gate.guard("openapi", 0, request -> openApi));

    HttpServerOptions options =
        new HttpServerOptions()
            .setSsl(true)
            .setUseAlpn(false)
            .setClientAuth(
                features.stream().anyMatch(Endpoints::servesClientsWithoutCertificate)
                    ? ClientAuth.REQUEST
                    : ClientAuth.REQUIRED)
            .setEnabledSecureTransportProtocols(Set.of("TLSv1.3", "TLSv1.2"))
            // A handshake calls the token, which must not hold up the event loop.
            .setSslEngineOptions(new JdkSSLEngineOptions().setUseWorkerThread(true))
            .setKeyCertOptions(KeyCertOptions.wrap(key))
            .setTrustOptions(TrustOptions.wrap(clients));
    return Listeners.listen(vertx, options, router, gate::connected, address);
  }

  private static byte[] openApi() throws IOException {
    try (InputStream in = HttpsServer.class.getResourceAsStream("openapi.yaml")) {
      return Objects.requireNonNull(in).readAllBytes();
    }
  }
}
