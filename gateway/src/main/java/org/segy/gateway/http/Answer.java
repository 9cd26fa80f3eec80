package org.segy.gateway.http;

import io.vertx.core.http.HttpServerResponse;

/** What an endpoint gives back from its worker, to be sent from the event loop. */
interface Answer {
  void send(HttpServerResponse response);
}
