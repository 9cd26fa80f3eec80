package org.segy.gateway.doctor;

import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.segy.gateway.Core;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigFile;
import org.segy.gateway.config.HolderConfig;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.pool.RootWitness;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.status.Certificates;
import org.segy.gateway.store.Store;
import org.segy.gateway.store.StoreAddress;
import org.segy.hsm.TlsKey;
import org.segy.hsm.Token;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.holder.Generation;

/** Runs every check that the earlier ones leave possible. It changes no key and no record. */
public final class Doctor {
  private final Findings findings;
  private final Clock clock;
  private final Resources resources;
  private final HostChecks host;
  private final TokenChecks tokens;
  private Optional<PseudoKms> kms = Optional.empty();

  public Doctor(Findings findings, Clock clock, Resources resources) {
    this.findings = findings;
    this.clock = clock;
    this.resources = resources;
    this.host = new HostChecks(findings);
    this.tokens = new TokenChecks(findings, resources);
  }

  /** Takes either process's configuration, and whether the gateway is running. */
  public void examine(ConfigFile file, boolean running) {
    findings.ok("the configuration is valid");
    host.arithmetic();
    host.clock(clock.instant());
    Optional<Token> rootToken = Optional.empty();
    boolean hasRoot = true;
    if (file.kms() instanceof Config.Root root) {
      rootToken = tokens.open(root.token());
      hasRoot = rootToken.filter(token -> tokens.root(token, root)).isPresent();
    }
    List<KmsCertificate> own = hasRoot ? ownCertificates(file) : List.of();
    if (file instanceof HolderConfig holder) {
      host.folder("the state", holder.state().directory());
      certificates(own, Optional.empty(), new Boundary(List.of(), List.of(), List.of()));
    } else if (file instanceof Config config) {
      Optional<TlsKey> key = tlsKey(config, rootToken);
      certificates(own, key, config.boundary());
      store(config);
      host.ports(config, running);
      new PeerChecks(findings, config, clock).run(key);
    }
  }

  private List<KmsCertificate> ownCertificates(ConfigFile file) {
    try {
      kms = Optional.of(Core.openKms(file, resources));
      List<Generation> generations = kms.get().generations();
      findings.ok(
          "the pseudo-KMS " + file.kms().uri() + " has " + Generation.describe(generations));
      return generations.stream().map(Generation::certificate).toList();
    } catch (RefusedException e) {
      findings.fail(
          e.getMessage(),
          "start the key holder, and run segy doctor with its configuration, as its user");
      return List.of();
    }
  }

  private void store(Config config) {
    if (config.store() instanceof StoreAddress.File file) {
      host.folder("the store", Objects.requireNonNull(file.path().getParent()));
      return;
    }
    host.folder("the spool", Objects.requireNonNull(config.spool().getParent()));
    try (Store store = Store.open(config.store())) {
      findings.ok("the store " + config.store() + " answers");
      if (kms.isPresent()) {
        RootWitness.check(store, kms.get());
        findings.ok("the pool has no other root than this node's");
      }
    } catch (RefusedException e) {
      findings.fail(e.getMessage(), "see docs/pool.md");
    }
  }

  private Optional<TlsKey> tlsKey(Config config, Optional<Token> rootToken) {
    if (!config.usesTls()) {
      return Optional.empty();
    }
    boolean shared =
        config.kms() instanceof Config.Root root && root.token().equals(config.tls().token());
    return (shared ? rootToken : tokens.open(config.tls().token()))
        .flatMap(token -> tokens.tlsKey(token, config.tls().keyLabel()));
  }

  private void certificates(List<KmsCertificate> own, Optional<TlsKey> key, Boundary boundary) {
    Instant now = clock.instant();
    for (Certificates set :
        Certificates.all(own, key.map(tls -> tls.certificateChain().get(0)), boundary)) {
      Optional<String> fault = set.faultAt(now).map(text -> set.title() + " " + text);
      if (fault.isEmpty()) {
        findings.ok(set.title() + " is valid");
      } else if (set.anyValidAt(now)) {
        findings.warn(fault.get(), renewal(set));
      } else {
        findings.fail(fault.get(), "check the clock; " + renewal(set));
      }
    }
  }

  private static String renewal(Certificates set) {
    boolean kms = set.use() == Certificates.Use.KMS;
    if (set.peer().isEmpty()) {
      return kms ? "roll over with kms.next" : "renew it with segy tls request and segy tls import";
    }
    return "get a new one from %s, add it to its %s, and reload"
        .formatted(set.peer(), kms ? "kms-certificates" : "tls.trust");
  }
}
