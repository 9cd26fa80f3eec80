package org.segy.gateway.http;

import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.util.Optional;
import java.util.function.Supplier;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RateLimits;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Workers;

/**
 * What every request passes on the event loop before it may cost anything: whose client it is, that
 * peer's rate, the size of the body, and room in the workers' queue.
 */
public final class PeerGate {
  private final Supplier<Boundary> boundary;
  private final RateLimits rates;
  private final Workers workers;
  private final AuditLog audit;
  private final Clients clients = new Clients();

  public PeerGate(Supplier<Boundary> boundary, RateLimits rates, Workers workers, AuditLog audit) {
    this.boundary = boundary;
    this.rates = rates;
    this.workers = workers;
    this.audit = audit;
  }

  /** Runs on a worker, and audits its own refusals. */
  @FunctionalInterface
  interface Endpoint {
    Answer answer(PeerRequest request) throws RefusedException;
  }

  Handler<RoutingContext> guard(String name, int maxBody, Endpoint endpoint) {
    return context -> {
      AuditEvent attempt = AuditEvent.of(name);
      try {
        Peer peer = authenticate(context.request());
        attempt = attempt.from(peer.name());
        rates.admit(peer);
        serve(context, attempt, peer, maxBody, endpoint);
      } catch (RefusedException e) {
        shed(attempt, e).send(context.response());
      }
    };
  }

  private void serve(
      RoutingContext context, AuditEvent attempt, Peer peer, int maxBody, Endpoint endpoint) {
    HttpServerRequest http = context.request();
    var query = context.queryParams();
    readBody(http, maxBody)
        .map(body -> new PeerRequest(peer, http.path(), query, http.headers(), body))
        .compose(request -> dispatch(context, request, endpoint))
        .recover(
            failure ->
                failure instanceof RefusedException refusal
                    ? Future.succeededFuture(shed(attempt, refusal))
                    : Future.failedFuture(failure))
        .onComplete(reply -> reply.send(context.response()), context::fail);
  }

  private Future<Answer> dispatch(RoutingContext context, PeerRequest request, Endpoint endpoint) {
    Workers.Task<Answer> task =
        () -> {
          try {
            return endpoint.answer(request);
          } catch (RefusedException e) {
            return Reply.problem(e);
          }
        };
    try {
      return Future.fromCompletionStage(workers.submit(task), context.vertx().getOrCreateContext());
    } catch (RefusedException e) {
      return Future.failedFuture(e);
    }
  }

  private Reply shed(AuditEvent attempt, RefusedException refusal) {
    audit.shed(attempt, refusal);
    return Reply.problem(refusal);
  }

  /** The client's peer, or nothing if it gave no certificate at all. */
  public Optional<Peer> certifiedPeer(HttpServerRequest request) throws RefusedException {
    try {
      Clients.chain(request.connection());
    } catch (RefusedException none) {
      return Optional.empty();
    }
    return Optional.of(authenticate(request));
  }

  // Checked for each request, because a connection can outlive its certificate or its peer.
  private Peer authenticate(HttpServerRequest request) throws RefusedException {
    return boundary.get().peerOfClient(Clients.chain(request.connection()));
  }

  void connected(HttpConnection connection) {
    clients.add(connection);
  }

  /** Closes the connections that a reload has left with no peer or operator. */
  public void dropStrangers() {
    clients.dropStrangers(boundary.get());
  }

  // Vert.x's BodyHandler would decode curl's default content type as a form, and lose the body.
  public static Future<Buffer> readBody(HttpServerRequest request, int maxBody) {
    Promise<Buffer> whole = Promise.promise();
    Buffer body = Buffer.buffer();
    request.exceptionHandler(whole::tryFail);
    request.endHandler(end -> whole.tryComplete(body));
    request.handler(
        chunk -> {
          if (body.length() + chunk.length() <= maxBody) {
            body.appendBuffer(chunk);
          } else {
            request.handler(ignored -> {});
            whole.tryFail(
                new RefusedException(
                    Refusal.OVERSIZED, "the body is larger than " + maxBody + " octets"));
          }
        });
    if ("100-continue".equalsIgnoreCase(request.getHeader(HttpHeaders.EXPECT))) {
      request.response().writeContinue();
    }
    return whole.future();
  }
}
