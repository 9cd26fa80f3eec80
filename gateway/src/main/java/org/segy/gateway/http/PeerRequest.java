package org.segy.gateway.http;

import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import org.segy.gateway.policy.Peer;

/** A request that has been read whole, from a client that has proved to be the given peer's. */
record PeerRequest(Peer peer, String path, MultiMap query, MultiMap headers, Buffer body) {}
