package org.segy.gateway.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.function.Supplier;
import org.segy.gateway.runtime.Checks;

/** Metrics, liveness and readiness over plain HTTP. Nothing here names an identity or a key. */
public final class MonitoringServer {
  private static final String PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";

  private MonitoringServer() {}

  /** Listens until Vert.x closes, and returns the port. */
  public static int start(
      Vertx vertx,
      InetSocketAddress address,
      Supplier<String> metrics,
      Checks liveness,
      Checks readiness)
      throws IOException {
    Router router = Router.router(vertx);
    router
        .get("/metrics")
        .blockingHandler(
            http -> Reply.ok(PROMETHEUS_TEXT, metrics.get().getBytes(UTF_8)).send(http.response()));
    router.get("/health/live").handler(http -> health(liveness).send(http.response()));
    router.get("/health/ready").handler(http -> health(readiness).send(http.response()));
    return Listeners.listen(vertx, new HttpServerOptions(), router, connection -> {}, address);
  }

  private static Reply health(Checks checks) {
    Map<String, Boolean> results = checks.results();
    JsonObject each = new JsonObject();
    results.forEach((name, up) -> each.put(name, up ? "up" : "down"));
    boolean up = !results.containsValue(false);
    return Reply.json(
        up ? 200 : 503, new JsonObject().put("status", up ? "up" : "down").put("checks", each));
  }
}
