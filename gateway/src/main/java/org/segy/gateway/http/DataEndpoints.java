package org.segy.gateway.http;

import io.vertx.core.Context;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.Router;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import org.segy.gateway.mcdata.MonpRelay;
import org.segy.gateway.mcdata.files.HostedFiles;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** {@code GET /v1/files/NAME} and {@code POST /v1/monp}. */
public final class DataEndpoints implements HttpsServer.Endpoints {
  private static final Logger log = LoggerFactory.getLogger(DataEndpoints.class);
  private static final String OCTETS = "application/octet-stream";
  private static final int MAX_DOWNLOADS_OF_A_PEER = 64;

  /** A MONP message is one UDP datagram. */
  private static final int MAX_MONP_OCTETS = 0xffff;

  private final HostedFiles files;
  private final MonpRelay monp;
  private final Map<String, Semaphore> downloads = new ConcurrentHashMap<>();

  public DataEndpoints(HostedFiles files, MonpRelay monp) {
    this.files = files;
    this.monp = monp;
  }

  @Override
  public void mount(Router router, PeerGate gate) {
    String path = HostedFiles.PATH + ":name";
    router.get(path).handler(gate.guard("file-download", 0, request -> download(request, true)));
    router.head(path).handler(gate.guard("file-download", 0, request -> download(request, false)));
    router.post("/v1/monp").handler(gate.guard("monp", MAX_MONP_OCTETS, this::monp));
  }

  private Answer monp(PeerRequest request) throws RefusedException {
    Function<String, Optional<String>> query =
        name -> Optional.ofNullable(request.query().get(name));
    MonpRelay.Parties parties =
        new MonpRelay.Parties(query.apply("source"), query.apply("target"), query.apply("member"));
    return Reply.ok(OCTETS, monp.carry(request.peer(), request.body().getBytes(), parties));
  }

  private Answer download(PeerRequest request, boolean withBody) throws RefusedException {
    Semaphore room =
        downloads.computeIfAbsent(
            request.peer().name(), peer -> new Semaphore(MAX_DOWNLOADS_OF_A_PEER));
    if (!room.tryAcquire()) {
      throw new RefusedException(
          Refusal.BUSY, request.peer() + " is fetching too many files at once");
    }
    try {
      String name = request.path().substring(request.path().lastIndexOf('/') + 1);
      return new Transfer(
          files.open(request.peer(), name, withBody ? "GET" : "HEAD"), withBody, room);
    } catch (RefusedException | RuntimeException e) {
      room.release();
      throw e;
    }
  }

  /** Reads each chunk only when the one before has left, so a slow client holds one in memory. */
  private record Transfer(HostedFiles.Download file, boolean withBody, Semaphore room)
      implements Answer {
    @Override
    public void send(HttpServerResponse response) {
      Promise<Void> sent = Promise.promise();
      sent.future().onComplete(outcome -> close()).onFailure(failure -> abort(response, failure));
      try {
        response
            .putHeader(HttpHeaders.CONTENT_TYPE, OCTETS)
            .putHeader(HttpHeaders.CONTENT_LENGTH, Long.toString(file.size()))
            .putHeader(HttpHeaders.CONTENT_DISPOSITION, "attachment")
            .putHeader(HttpHeaders.CACHE_CONTROL, "no-store")
            .putHeader("X-Content-Type-Options", "nosniff");
        sendNext(response, Objects.requireNonNull(Vertx.currentContext()), sent);
      } catch (IllegalStateException closed) {
        sent.tryFail(closed);
      }
    }

    private void sendNext(HttpServerResponse response, Context context, Promise<Void> sent) {
      context
          .executeBlocking(() -> withBody ? file.next() : new byte[0], false)
          .compose(
              chunk ->
                  chunk.length == 0
                      ? response.end().onSuccess(done -> sent.complete())
                      : response
                          .write(Buffer.buffer(chunk))
                          .onSuccess(done -> sendNext(response, context, sent)))
          .onFailure(sent::tryFail);
    }

    /** The client then has less than the Content-Length, and knows it. */
    private static void abort(HttpServerResponse response, Throwable failure) {
      if (failure instanceof RefusedException) {
        log.error("a hosted file cannot be read: {}", failure.getMessage());
      }
      response.reset();
    }

    private void close() {
      room.release();
      try {
        file.close();
      } catch (RefusedException e) {
        log.warn("a hosted file did not close: {}", e.getMessage());
      }
    }
  }
}
