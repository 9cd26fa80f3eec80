package org.segy.gateway.gms;

import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import org.segy.gateway.policy.BearerToken;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Headers;
import org.segy.kms.text.Xml;

/** HTTP to peers' group management servers: mutual TLS, configured hosts only, no redirects. */
final class XcapClient {
  private static final Duration CONNECTING = Duration.ofSeconds(5);
  private static final Duration ANSWERING = Duration.ofSeconds(20);

  private final Function<String, SSLContext> tls;
  private final Map<String, HttpClient> clients = new ConcurrentHashMap<>();

  record Answer(int status, Optional<String> etag, Body body) {
    boolean isSuccess() {
      return status / 100 == 2;
    }
  }

  XcapClient(Function<String, SSLContext> tls) {
    this.tls = tls;
  }

  /** Starts a request for a path under the peer's XCAP root. */
  static HttpRequest.Builder request(Peer peer, String path) throws RefusedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(peer.gms().xcapRoot().orElseThrow() + path));
    if (peer.gms().tokenFile().isPresent()) {
      request.header(
          "Authorization",
          BearerToken.header(peer.gms().tokenFile().get(), fault -> unavailable(peer, fault)));
    }
    return request;
  }

  /** Blocks, for a bounded time. */
  Answer send(Peer peer, HttpRequest.Builder request) throws RefusedException {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    CompletableFuture<Boolean> tooLarge = new CompletableFuture<>();
    Consumer<Optional<byte[]>> collect =
        chunk ->
            chunk.ifPresent(
                octets -> {
                  if (body.size() > Xml.MAX_OCTETS) {
                    tooLarge.complete(true);
                  } else {
                    body.writeBytes(octets);
                  }
                });
    var pending =
        clientFor(peer.name())
            .sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArrayConsumer(collect));
    try {
      CompletableFuture.anyOf(pending, tooLarge).get(ANSWERING.toSeconds(), TimeUnit.SECONDS);
      if (tooLarge.isDone()) {
        throw new RefusedException(
            Refusal.OVERSIZED, "the answer of " + peer + "'s GMS is larger than 16 MiB");
      }
      HttpResponse<Void> response = pending.get();
      return new Answer(
          response.statusCode(),
          response.headers().firstValue("ETag"),
          new Body(Headers.NONE, body.toByteArray()));
    } catch (ExecutionException | TimeoutException e) {
      throw unavailable(peer, "does not answer: " + Objects.requireNonNullElse(e.getCause(), e));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw unavailable(peer, "was not waited for");
    } finally {
      pending.cancel(true);
    }
  }

  static RefusedException unavailable(Peer peer, String fault) {
    return new RefusedException(Refusal.GMS_UNAVAILABLE, "the GMS of " + peer + " " + fault);
  }

  /** A reload that changes a peer's trust gives it a new context, and so new connections. */
  private HttpClient clientFor(String peer) {
    return clients.compute(
        peer,
        (name, known) ->
            known != null && known.sslContext().equals(tls.apply(name)) ? known : client(name));
  }

  private HttpClient client(String peer) {
    return HttpClient.newBuilder()
        .version(HttpClient.Version.HTTP_1_1)
        .followRedirects(HttpClient.Redirect.NEVER)
        .proxy(HttpClient.Builder.NO_PROXY)
        .connectTimeout(CONNECTING)
        .sslContext(tls.apply(peer))
        .build();
  }
}
