package org.segy.gateway;

import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.config.Config;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.ClientTrust;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Checks;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.sip.BoundaryTls;
import org.segy.gateway.sip.SipTls;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.TlsKey;
import org.segy.hsm.Token;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The gateway's TLS key. It is loaded once a configuration needs it, so one that does not has none.
 */
final class OwnTls {
  private static final Logger log = LoggerFactory.getLogger(OwnTls.class);

  private final Core core;
  private final Checks readiness;
  private final Resources resources;
  private final ClientTrust peers;
  private volatile Optional<TlsKey> key = Optional.empty();
  private volatile SipTls contexts;

  OwnTls(Core core, Checks readiness, Resources resources) {
    this.core = core;
    this.readiness = readiness;
    this.resources = resources;
    this.peers =
        new ClientTrust(
            core.boundary(), refusal -> core.audit().shed(AuditEvent.of("tls"), refusal));
    this.contexts = new BoundaryTls(List.of(), () -> false, peers, core.boundary());
  }

  void loadIfNeeded(Config config) throws RefusedException {
    if (key.isPresent() || !config.usesTls()) {
      return;
    }
    try {
      Token token = resources.add(ServiceTokens.open(config.tls().token()));
      TlsKey loaded = TlsKey.load(token, config.tls().keyLabel());
      readiness.add(
          "tls", token::isAvailable, () -> token.outage().orElse("it has just come back"));
      contexts =
          new BoundaryTls(List.of(loaded.keyManager()), token::isAvailable, peers, core.boundary());
      key = Optional.of(loaded);
    } catch (HsmUnavailableException e) {
      throw PseudoKms.outage(e);
    }
  }

  /**
   * Takes up a renewed certificate. A token that is away must not keep a peer from being removed.
   */
  void refresh() {
    try {
      if (key.isPresent()) {
        key.get().refresh();
      }
    } catch (HsmUnavailableException e) {
      log.warn("the TLS certificate will be read when its token is back: {}", e.getMessage());
    }
  }

  TlsKey key() {
    return key.orElseThrow();
  }

  Optional<X509Certificate> certificate() {
    return key.map(loaded -> loaded.certificateChain().get(0));
  }

  ClientTrust peers() {
    return peers;
  }

  SipTls contexts() {
    return contexts;
  }

  /** For connections to a peer. */
  SSLContext client(String peer) {
    return contexts.client(peer);
  }
}
