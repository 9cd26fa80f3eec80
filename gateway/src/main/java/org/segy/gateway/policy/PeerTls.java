package org.segy.gateway.policy;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;

/** How one peer's servers prove themselves in TLS: who certifies them, and under which names. */
public final class PeerTls {
  private final List<X509Certificate> anchors;
  private final List<String> names;
  private final X509TrustManager pkix;

  /**
   * @param anchors certificate authorities, or the servers' own certificates
   * @param names subject alternative names of which a certificate needs one; with none, any will do
   */
  public PeerTls(List<X509Certificate> anchors, List<String> names) {
    this.anchors = List.copyOf(anchors);
    this.names = List.copyOf(names);
    this.pkix = pkix(anchors);
  }

  public List<X509Certificate> anchors() {
    return anchors;
  }

  /** Whether this surely accepts whatever the other does. */
  public boolean covers(PeerTls other) {
    return anchors.containsAll(other.anchors)
        && (names.isEmpty() || (!other.names.isEmpty() && names.containsAll(other.names)));
  }

  /** Whether the settings alone show that one certificate could pass both. */
  public boolean overlaps(PeerTls other) {
    return !Collections.disjoint(anchors, other.anchors)
        && (names.isEmpty() || other.names.isEmpty() || !Collections.disjoint(names, other.names));
  }

  /** Checks the chain of a client that has connected to the gateway. */
  public void checkClient(X509Certificate[] chain) throws CertificateException {
    pkix.checkClientTrusted(chain, chain[0].getPublicKey().getAlgorithm());
    checkLeaf(chain[0]);
  }

  /** Checks the chain of a server that the gateway has connected to. */
  public void checkServer(X509Certificate[] chain, String keyExchange) throws CertificateException {
    pkix.checkServerTrusted(chain, keyExchange);
    checkLeaf(chain[0]);
  }

  private void checkLeaf(X509Certificate leaf) throws CertificateException {
    // PKIX does not look at the dates of a certificate that is itself an anchor.
    leaf.checkValidity();
    Collection<List<?>> alternatives =
        Objects.requireNonNullElse(leaf.getSubjectAlternativeNames(), List.of());
    boolean named =
        alternatives.stream()
            .anyMatch(
                entry ->
                    entry.get(1) instanceof String name
                        && names.stream().anyMatch(name::equalsIgnoreCase));
    if (!names.isEmpty() && !named) {
      throw new CertificateException("the certificate names none of " + names);
    }
  }

  /** Trusts these anchors. Unlike a peer's own checks, it lets the JDK check a server's name. */
  public static X509TrustManager pkix(List<X509Certificate> anchors) {
    try {
      KeyStore store = KeyStore.getInstance("PKCS12");
      store.load(null, null);
      for (X509Certificate anchor : anchors) {
        store.setCertificateEntry("anchor" + store.size(), anchor);
      }
      TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
      factory.init(store);
      return (X509TrustManager) factory.getTrustManagers()[0];
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("the JDK offers no PKIX", e);
    }
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof PeerTls tls && anchors.equals(tls.anchors) && names.equals(tls.names);
  }

  @Override
  public int hashCode() {
    return Objects.hash(anchors, names);
  }
}
