package org.segy.gateway.sip;

import java.security.cert.X509Certificate;
import javax.net.ssl.SSLContext;
import org.segy.gateway.policy.RefusedException;

/** The gateway's TLS key, and whom it trusts. Called on connection threads. */
public interface SipTls {
  /** For connections that peers open. */
  SSLContext server();

  /** For connections to one peer: it must accept that peer's certificates and names alone. */
  SSLContext client(String peer);

  /** The name of the peer that a client belongs to. */
  String peerOf(X509Certificate[] chain) throws RefusedException;

  /** Whether a client is the dispatcher of a pool. */
  boolean isDispatcher(X509Certificate[] chain);

  /** Whether the dispatcher may pass on a peer's requests. */
  boolean dispatcherSpeaksFor(String peer);

  /** False while the key cannot be used, so that a failure to connect says nothing of a peer. */
  boolean hasKey();
}
