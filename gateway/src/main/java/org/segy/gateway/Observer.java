package org.segy.gateway;

import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.segy.gateway.calls.LiveCall;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Checks;
import org.segy.gateway.status.Certificates;
import org.segy.gateway.status.Readings;
import org.segy.gateway.status.Sections;
import org.segy.gateway.status.Status;
import org.segy.kms.holder.Generation;

/** Reads the state of the running gateway, for operators and for Prometheus. Both may block. */
final class Observer {
  private final Core core;
  private final PoolService pool;
  private final Checks readiness;
  private final Reloader reloader;
  private final Supplier<Optional<X509Certificate>> tlsCertificate;
  private final StateGauges gauges;
  private final Instant started;
  private volatile List<Generation> generations;

  Observer(
      Core core,
      PoolService pool,
      Checks readiness,
      Reloader reloader,
      Supplier<Optional<X509Certificate>> tlsCertificate)
      throws RefusedException {
    this.core = core;
    this.pool = pool;
    this.readiness = readiness;
    this.reloader = reloader;
    this.tlsCertificate = tlsCertificate;
    this.gauges = new StateGauges(core.meters());
    this.started = core.clock().instant();
    this.generations = core.kms().generations();
  }

  Status status(Optional<List<LiveCall>> calls) {
    return Sections.of(
        new Readings(
            core.clock().instant(),
            started,
            reloader.config(),
            readiness,
            pool.nodes(),
            reloader.last(),
            certificates(),
            core.groups().directory().status(),
            calls,
            core.audit().recentRefusals().list(),
            core.meters()));
  }

  /** One at a time, or a scrape could miss a series that another is replacing. */
  synchronized String scrape(PrometheusMeterRegistry meters) {
    gauges.update(readiness, reloader.last(), certificates(), core.groups().directory().status());
    return meters.scrape();
  }

  /** Of the newest pseudo-KMS certificate. */
  String fingerprint() {
    List<Generation> all = generations;
    return all.get(all.size() - 1).certificate().fingerprint();
  }

  /** Why the key holder is out of service. */
  String outage() {
    return refreshCertificate().orElse("it has just come back");
  }

  private List<Certificates> certificates() {
    var unused = refreshCertificate();
    return Certificates.all(
        generations.stream().map(Generation::certificate).toList(),
        tlsCertificate.get(),
        core.boundary().get());
  }

  /** During an outage the last ones stand, and the cause is returned. */
  private Optional<String> refreshCertificate() {
    try {
      generations = core.kms().generations();
      return Optional.empty();
    } catch (RefusedException e) {
      return Optional.of(e.getMessage());
    }
  }
}
