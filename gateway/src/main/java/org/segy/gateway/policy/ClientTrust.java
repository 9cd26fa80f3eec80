package org.segy.gateway.policy;

import java.net.Socket;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;

/** For SIP listeners: a TLS handshake succeeds only for exactly one peer, or the dispatcher. */
public final class ClientTrust extends X509ExtendedTrustManager {
  private final Supplier<Boundary> boundary;
  private final Consumer<RefusedException> onRefusal;
  private final boolean admitsOperators;

  public ClientTrust(Supplier<Boundary> boundary, Consumer<RefusedException> onRefusal) {
    this(boundary, onRefusal, false);
  }

  private ClientTrust(
      Supplier<Boundary> boundary, Consumer<RefusedException> onRefusal, boolean admitsOperators) {
    this.boundary = boundary;
    this.onRefusal = onRefusal;
    this.admitsOperators = admitsOperators;
  }

  /**
   * For the HTTPS listener, which takes peers and operators. Each request must then ask which it
   * is.
   */
  public ClientTrust andOperators() {
    return new ClientTrust(boundary, onRefusal, true);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType)
      throws CertificateException {
    try {
      if (admitsOperators) {
        boundary.get().requirePeerOrOperator(chain);
      } else if (!boundary.get().isDispatcher(chain)) {
        boundary.get().peerOfClient(chain);
      }
    } catch (RefusedException e) {
      onRefusal.accept(e);
      throw new CertificateException(e.getMessage());
    }
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType, Socket socket)
      throws CertificateException {
    checkClientTrusted(chain, authType);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
      throws CertificateException {
    checkClientTrusted(chain, authType);
  }

  /** A server must be the one peer that was called, which {@link PeerTls#checkServer} checks. */
  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType)
      throws CertificateException {
    throw new CertificateException("this trust manager is for listeners only");
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType, Socket socket)
      throws CertificateException {
    checkServerTrusted(chain, authType);
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
      throws CertificateException {
    checkServerTrusted(chain, authType);
  }

  /** None are named, so that a stranger cannot learn who the partners are. */
  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return new X509Certificate[0];
  }
}
