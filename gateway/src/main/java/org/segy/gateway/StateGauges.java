package org.segy.gateway;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.MultiGauge.Row;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.segy.gateway.groups.GroupStatus;
import org.segy.gateway.runtime.Checks;
import org.segy.gateway.status.Certificates;
import org.segy.gateway.status.GroupKeyEnds;
import org.segy.gateway.status.Reload;

/** The metrics that describe the gateway as a whole. Their series come and go with a reload. */
final class StateGauges {
  private final MultiGauge checks;
  private final MultiGauge reloaded;
  private final MultiGauge kmsEnds;
  private final MultiGauge tlsEnds;
  private final MultiGauge gmkEnds;

  StateGauges(MeterRegistry meters) {
    new JvmMemoryMetrics().bindTo(meters);
    new JvmThreadMetrics().bindTo(meters);
    new FileDescriptorMetrics().bindTo(meters);
    new ProcessorMetrics().bindTo(meters);
    new UptimeMetrics().bindTo(meters);
    checks = gauge(meters, "segy.check.up", "Whether a readiness check passes");
    reloaded = gauge(meters, "segy.config.in.force", "0 if the last reload was refused");
    kmsEnds =
        gauge(
            meters,
            "segy.kms.certificate.expiry.timestamp.seconds",
            "When a peer's last KMS certificate ends; with no peer, the gateway's own");
    tlsEnds =
        gauge(
            meters,
            "segy.tls.certificate.expiry.timestamp.seconds",
            "When the last certificate in a peer's tls.trust ends; with no peer, the gateway's own");
    gmkEnds =
        gauge(
            meters,
            "segy.gmk.expiry.timestamp.seconds",
            "When the first of the groups that are homed on a peer runs out of GMKs");
  }

  private static MultiGauge gauge(MeterRegistry meters, String name, String description) {
    return MultiGauge.builder(name).description(description).register(meters);
  }

  void update(
      Checks readiness,
      Optional<Reload> reload,
      List<Certificates> certificates,
      List<GroupStatus> groups) {
    set(
        checks,
        readiness.results().entrySet().stream()
            .map(check -> Row.of(Tags.of("check", check.getKey()), check.getValue() ? 1 : 0)));
    set(
        reloaded,
        Stream.of(Row.of(Tags.empty(), reload.flatMap(Reload::refusal).isEmpty() ? 1 : 0)));
    set(kmsEnds, ends(certificates, Certificates.Use.KMS));
    set(tlsEnds, ends(certificates, Certificates.Use.TLS));
    Map<String, Instant> byHome = new HashMap<>();
    for (GroupStatus group : groups) {
      GroupKeyEnds.of(group)
          .ifPresent(
              end ->
                  byHome.merge(group.rules().home().name(), end, (a, b) -> a.isBefore(b) ? a : b));
    }
    set(gmkEnds, byHome.entrySet().stream().map(home -> end(home.getKey(), home.getValue())));
  }

  private static Stream<Row<Number>> ends(List<Certificates> all, Certificates.Use use) {
    return all.stream().filter(set -> set.use() == use).map(set -> end(set.peer(), set.end()));
  }

  private static Row<Number> end(String peer, Instant time) {
    double seconds =
        time.equals(Instant.MAX) ? Double.POSITIVE_INFINITY : (double) time.getEpochSecond();
    return Row.of(Tags.of("peer", peer), seconds);
  }

  private static void set(MultiGauge gauge, Stream<Row<Number>> rows) {
    gauge.register(rows.toList(), true);
  }
}
