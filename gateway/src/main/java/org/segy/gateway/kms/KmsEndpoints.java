package org.segy.gateway.kms;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.segy.gateway.http.HttpsServer;
import org.segy.gateway.http.PeerGate;
import org.segy.gateway.http.Reply;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RateLimits;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Workers;
import org.segy.kms.protocol.Heading;

/** The routes under {@code /keymanagement/identity/v1}, and who may use them. */
public final class KmsEndpoints implements HttpsServer.Endpoints {
  private static final int MAX_BODY = 64 << 10;

  private final KmsService service;
  private final RateLimits rates;
  private final Workers workers;

  /** The workers are for this interface alone, since a stranger with a token can keep them busy. */
  public KmsEndpoints(KmsService service, RateLimits rates, Workers workers) {
    this.service = service;
    this.rates = rates;
    this.workers = workers;
  }

  @Override
  public boolean servesClientsWithoutCertificate() {
    return service.boundary().get().peers().stream()
        .anyMatch(peer -> peer.accessTokens().isPresent());
  }

  @Override
  public void mount(Router router, PeerGate gate) {
    router.route(Heading.BASE_PATH + "/*").handler(context -> handle(context, gate));
  }

  private void handle(RoutingContext context, PeerGate gate) {
    HttpServerRequest http = context.request();
    Conversation conversation =
        new Conversation(service, Objects.requireNonNullElse(http.absoluteURI(), http.path()));
    Optional<Operation> operation = Operation.at(http.path());
    if (operation.isEmpty()) {
      send(conversation.error(404, "there is no such operation"), context);
    } else if (!HttpMethod.POST.equals(http.method())) {
      send(conversation.error(405, "every operation is a POST"), context);
    } else {
      admit(context, gate, conversation, operation.get())
          .recover(
              failure ->
                  failure instanceof RefusedException refusal
                      ? Future.succeededFuture(conversation.shed(refusal))
                      : Future.failedFuture(failure))
          .onComplete(reply -> send(reply, context), context::fail);
    }
  }

  private Future<Reply> admit(
      RoutingContext context, PeerGate gate, Conversation conversation, Operation operation) {
    Optional<String> authorization =
        Optional.ofNullable(context.request().getHeader(HttpHeaders.AUTHORIZATION));
    Optional<Peer> certified;
    try {
      certified = gate.certifiedPeer(context.request());
      if (certified.isPresent()) {
        admit(certified.get(), conversation);
      }
    } catch (RefusedException e) {
      return Future.failedFuture(e);
    }
    return PeerGate.readBody(context.request(), MAX_BODY)
        .compose(
            body -> {
              Workers.Task<Reply> task =
                  () ->
                      conversation.answer(
                          identify(certified, authorization, conversation, context.vertx()),
                          operation,
                          body.getBytes());
              try {
                return Future.fromCompletionStage(
                    workers.submit(task), context.vertx().getOrCreateContext());
              } catch (RefusedException e) {
                return Future.failedFuture(e);
              }
            });
  }

  private Caller identify(
      Optional<Peer> certified,
      Optional<String> authorization,
      Conversation conversation,
      Vertx vertx)
      throws RefusedException {
    AccessTokens tokens = new AccessTokens(vertx);
    if (certified.isEmpty()) {
      Caller caller = tokens.holder(authorization.orElse(""), service.boundary().get().peers());
      admit(caller.peer(), conversation);
      return caller;
    }
    Peer peer = certified.get();
    return authorization.isPresent() && peer.accessTokens().isPresent()
        ? tokens.holder(authorization.get(), List.of(peer))
        : new Caller(peer, Optional.empty());
  }

  private void admit(Peer peer, Conversation conversation) throws RefusedException {
    conversation.isWith(peer);
    rates.admit(peer);
  }

  private static void send(Reply reply, RoutingContext context) {
    if (reply.status() == 401) {
      context.response().putHeader("WWW-Authenticate", "Bearer");
    } else if (reply.status() == 405) {
      context.response().putHeader(HttpHeaders.ALLOW, "POST");
    }
    reply.send(context.response());
  }
}
