package org.segy.gateway.http;

import io.vertx.core.http.HttpConnection;
import java.security.cert.X509Certificate;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** The open HTTPS connections. Thread-safe. */
final class Clients {
  private final Set<HttpConnection> open = ConcurrentHashMap.newKeySet();

  void add(HttpConnection connection) {
    open.add(connection);
    connection.closeHandler(closed -> open.remove(connection));
  }

  /** Closes those that belong to neither a peer nor an operator. */
  void dropStrangers(Boundary boundary) {
    for (HttpConnection connection : open) {
      try {
        boundary.requirePeerOrOperator(chain(connection));
      } catch (RefusedException e) {
        connection.close();
      }
    }
  }

  static X509Certificate[] chain(HttpConnection connection) throws RefusedException {
    try {
      return connection.peerCertificates().stream()
          .map(X509Certificate.class::cast)
          .toArray(X509Certificate[]::new);
    } catch (SSLPeerUnverifiedException e) {
      throw new RefusedException(Refusal.UNKNOWN_PEER, "the client gave no certificate");
    }
  }
}
