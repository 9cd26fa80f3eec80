package org.segy.gateway.http;

import io.netty.handler.codec.http.HttpResponseStatus;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.json.JsonObject;
import org.segy.gateway.policy.RefusedException;

/** A whole HTTP response, made on a worker and sent from the event loop. */
public record Reply(int status, String contentType, Buffer body) implements Answer {
  private static final String PROBLEM = "application/problem+json";

  public static Reply ok(String contentType, byte[] body) {
    return new Reply(200, contentType, Buffer.buffer(body));
  }

  static Reply json(int status, JsonObject body) {
    return new Reply(status, "application/json", body.toBuffer());
  }

  /** RFC 9457, with the refusal's label as the member {@code reason}. */
  static Reply problem(RefusedException refusal) {
    int status = refusal.reason().httpStatus();
    JsonObject body =
        problemBody(status, refusal.forPeer())
            .put("type", "urn:segy:refusal:" + refusal.reason().label())
            .put("reason", refusal.reason().label());
    return new Reply(status, PROBLEM, body.toBuffer());
  }

  /** A fault of HTTP itself, such as an unknown path. */
  static Reply problem(int status, String detail) {
    return new Reply(status, PROBLEM, problemBody(status, detail).toBuffer());
  }

  private static JsonObject problemBody(int status, String detail) {
    return new JsonObject()
        .put("type", "about:blank")
        .put("title", HttpResponseStatus.valueOf(status).reasonPhrase())
        .put("status", status)
        .put("detail", detail);
  }

  @Override
  public void send(HttpServerResponse response) {
    if (response.ended() || response.closed()) {
      return;
    }
    if (status == 429 || status == 503) {
      response.putHeader(HttpHeaders.RETRY_AFTER, "1");
    }
    response
        .setStatusCode(status)
        .putHeader(HttpHeaders.CONTENT_TYPE, contentType)
        .putHeader(HttpHeaders.CACHE_CONTROL, "no-store")
        .putHeader("X-Content-Type-Options", "nosniff")
        .end(body);
  }
}
