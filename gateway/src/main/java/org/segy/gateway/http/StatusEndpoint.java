package org.segy.gateway.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.Future;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.function.Supplier;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Workers;
import org.segy.gateway.status.Status;
import org.segy.gateway.status.StatusPage;

/** {@code GET /status}, for operators alone: it names users, and every peer. */
public final class StatusEndpoint implements HttpsServer.Endpoints {
  private static final String REFRESH_SECONDS = "10";

  private final Supplier<Boundary> boundary;
  private final Supplier<Status> status;
  private final Workers workers;
  private final AuditLog audit;

  /** The workers are its own, so that the page still shows while peers fill their queue. */
  public StatusEndpoint(
      Supplier<Boundary> boundary, Supplier<Status> status, Workers workers, AuditLog audit) {
    this.boundary = boundary;
    this.status = status;
    this.workers = workers;
    this.audit = audit;
  }

  @Override
  public void mount(Router router, PeerGate gate) {
    router.get("/status").handler(this::serve);
  }

  private void serve(RoutingContext http) {
    try {
      boundary.get().requireOperator(Clients.chain(http.request().connection()));
      Future.fromCompletionStage(
              workers.submit(() -> StatusPage.render(status.get())),
              http.vertx().getOrCreateContext())
          .onComplete(page -> send(page, http), http::fail);
    } catch (RefusedException e) {
      audit.shed(AuditEvent.of("status"), e);
      Reply.problem(e).send(http.response());
    }
  }

  private static void send(String page, RoutingContext http) {
    http.response()
        .putHeader("Content-Security-Policy", StatusPage.POLICY + "; frame-ancestors 'none'")
        .putHeader("Refresh", REFRESH_SECONDS);
    Reply.ok("text/html; charset=utf-8", page.getBytes(UTF_8)).send(http.response());
  }
}
