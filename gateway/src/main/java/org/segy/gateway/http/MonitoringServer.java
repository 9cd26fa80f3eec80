package org.segy.gateway.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.function.BooleanSupplier;

/** Metrics, liveness and readiness over plain HTTP. Nothing here names an identity or a key. */
public final class MonitoringServer {
  private static final String PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";

  private MonitoringServer() {}

  /**
   * Listens until Vert.x closes, and returns the port.
   *
   * @param readiness named checks, which must not block
   */
  public static int start(
      Vertx vertx,
      InetSocketAddress address,
      PrometheusMeterRegistry meters,
      Map<String, BooleanSupplier> readiness)
      throws IOException {
    Router router = Router.router(vertx);
    router
        .get("/metrics")
        .blockingHandler(
            http ->
                Reply.ok(PROMETHEUS_TEXT, meters.scrape().getBytes(UTF_8)).send(http.response()));
    router.get("/health/live").handler(http -> health(Map.of()).send(http.response()));
    router.get("/health/ready").handler(http -> health(readiness).send(http.response()));
    return Listeners.listen(vertx, new HttpServerOptions(), router, address);
  }

  private static Reply health(Map<String, BooleanSupplier> checks) {
    JsonObject results = new JsonObject();
    checks.forEach((name, check) -> results.put(name, check.getAsBoolean() ? "up" : "down"));
    boolean up = !results.getMap().containsValue("down");
    return Reply.json(
        up ? 200 : 503, new JsonObject().put("status", up ? "up" : "down").put("checks", results));
  }
}
