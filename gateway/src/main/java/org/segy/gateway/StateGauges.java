package org.segy.gateway;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import java.time.Instant;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.segy.gateway.policy.PartnerCertificate;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.certificate.KmsCertificate;

/** The metrics that describe the gateway as a whole. */
final class StateGauges {
  private StateGauges() {}

  static void register(Core core, Map<String, BooleanSupplier> readiness) throws RefusedException {
    MeterRegistry meters = core.meters();
    new JvmMemoryMetrics().bindTo(meters);
    new JvmThreadMetrics().bindTo(meters);
    new FileDescriptorMetrics().bindTo(meters);
    new ProcessorMetrics().bindTo(meters);
    new UptimeMetrics().bindTo(meters);
    readiness.forEach(
        (name, check) ->
            Gauge.builder("segy.check.up", () -> check.getAsBoolean() ? 1 : 0)
                .description("Whether a readiness check passes")
                .tag("check", name)
                .register(meters));
    expiry(meters, "", Stream.of(core.kms().certificate()));
    for (Peer peer : core.boundary().get().peers()) {
      if (peer.usesMikeySakke()) {
        expiry(
            meters,
            peer.name(),
            peer.keying().certificates().stream()
                .filter(entry -> !entry.revoked())
                .map(PartnerCertificate::certificate));
      }
    }
  }

  private static void expiry(MeterRegistry meters, String peer, Stream<KmsCertificate> unrevoked) {
    double last =
        unrevoked
            .map(certificate -> certificate.validTo().map(Instant::getEpochSecond))
            .mapToDouble(end -> end.map(Long::doubleValue).orElse(Double.POSITIVE_INFINITY))
            .max()
            .orElse(0);
    Gauge.builder("segy.kms.certificate.expiry.timestamp", () -> last)
        .description("When a peer's last KMS certificate ends; with no peer, the gateway's own")
        .baseUnit("seconds")
        .tag("peer", peer)
        .register(meters);
  }
}
