package org.segy.gateway.status;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.audit.RecentRefusals;
import org.segy.gateway.calls.LiveCall;
import org.segy.gateway.config.Config;
import org.segy.gateway.groups.GroupStatus;
import org.segy.gateway.pool.Membership;
import org.segy.gateway.runtime.Checks;

/**
 * What a {@link Status} is made from.
 *
 * @param nodes of the pool; none for a single node
 * @param calls empty if the SIP thread did not answer
 * @param reload the latest, if there has been one
 */
public record Readings(
    Instant now,
    Instant started,
    Config config,
    Checks readiness,
    List<Membership.Node> nodes,
    Optional<Reload> reload,
    List<Certificates> certificates,
    List<GroupStatus> groups,
    Optional<List<LiveCall>> calls,
    List<RecentRefusals.Entry> refusals,
    MeterRegistry meters) {}
