package org.segy.gateway.sip;

import java.security.GeneralSecurityException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.ClientTrust;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.PeerTls;
import org.segy.gateway.policy.RefusedException;

/** TLS with the token's key, and with each peer's own certificates and names. */
public final class BoundaryTls implements SipTls {
  private final List<KeyManager> keys;
  private final BooleanSupplier hasKey;
  private final Supplier<Boundary> boundary;
  private final SSLContext server;
  private final Map<String, Client> clients = new ConcurrentHashMap<>();

  private record Client(Optional<PeerTls> trust, SSLContext context) {}

  /** There need be no key if no listener uses TLS. */
  public BoundaryTls(
      List<KeyManager> keys,
      BooleanSupplier hasKey,
      ClientTrust trust,
      Supplier<Boundary> boundary) {
    this.keys = List.copyOf(keys);
    this.hasKey = hasKey;
    this.boundary = boundary;
    this.server = context(trust);
  }

  @Override
  public SSLContext server() {
    return server;
  }

  /** A resumed session is not checked again, so a context serves one peer under one trust. */
  @Override
  public SSLContext client(String peer) {
    Optional<PeerTls> trust = boundary.get().findPeer(peer).flatMap(Peer::tls);
    return clients
        .compute(
            peer,
            (name, known) ->
                known != null && known.trust().equals(trust)
                    ? known
                    : new Client(trust, context(new ServerTrust(name))))
        .context();
  }

  @Override
  public String peerOf(X509Certificate[] chain) throws RefusedException {
    return boundary.get().peerOfClient(chain).name();
  }

  @Override
  public boolean isDispatcher(X509Certificate[] chain) {
    return boundary.get().isDispatcher(chain);
  }

  @Override
  public boolean dispatcherSpeaksFor(String peer) {
    return boundary.get().dispatcher().filter(front -> front.peers().contains(peer)).isPresent();
  }

  @Override
  public boolean hasKey() {
    return hasKey.getAsBoolean();
  }

  private SSLContext context(TrustManager trust) {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keys.toArray(KeyManager[]::new), new TrustManager[] {trust}, null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("the JDK offers no TLS", e);
    }
  }

  private final class ServerTrust implements X509TrustManager {
    private final String peer;

    ServerTrust(String peer) {
      this.peer = peer;
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String keyExchange)
        throws CertificateException {
      try {
        PeerTls trust =
            boundary
                .get()
                .peer(peer)
                .tls()
                .orElseThrow(() -> new CertificateException(peer + " has no tls.trust"));
        trust.checkServer(chain, keyExchange);
      } catch (RefusedException e) {
        throw new CertificateException(e.getMessage());
      }
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType)
        throws CertificateException {
      throw new CertificateException("this trust manager is for outgoing connections only");
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
      return new X509Certificate[0];
    }
  }
}
