package org.segy.gateway.http;

import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.SocketAddress;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.CompletionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the HTTP servers share: binding, idle connections, and errors as problem documents. */
final class Listeners {
  private static final Logger log = LoggerFactory.getLogger(Listeners.class);

  /** Long enough for the largest fan-out, during which the connection is silent. */
  private static final int IDLE_SECONDS = 600;

  private static final Map<Integer, String> ROUTING_FAULTS =
      Map.of(
          400, "the request line or a header is malformed",
          404, "there is nothing at this path",
          405, "this path does not take that method");

  private Listeners() {}

  static int listen(
      Vertx vertx,
      HttpServerOptions options,
      Router router,
      Handler<HttpConnection> connections,
      InetSocketAddress address)
      throws IOException {
    ROUTING_FAULTS.forEach(
        (status, detail) ->
            router.errorHandler(
                status, http -> Reply.problem(status, detail).send(http.response())));
    router.errorHandler(
        500,
        http -> {
          if (!http.response().closed()) {
            log.error("an HTTP request failed", http.failure());
          }
          Reply.problem(500, "the gateway failed; its log has the cause").send(http.response());
        });
    try {
      return vertx
          .createHttpServer(options.setIdleTimeout(IDLE_SECONDS).setHttp2ClearTextEnabled(false))
          .connectionHandler(connections)
          .requestHandler(router)
          .exceptionHandler(e -> log.debug("a connection failed: {}", e.getClass().getName()))
          .listen(SocketAddress.inetSocketAddress(address))
          .toCompletionStage()
          .toCompletableFuture()
          .join()
          .actualPort();
    } catch (CompletionException e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      String where = address.getHostString() + ":" + address.getPort();
      throw new IOException("cannot listen on " + where + ": " + cause.getMessage(), cause);
    }
  }
}
