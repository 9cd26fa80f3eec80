package org.segy.gateway.gms;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.groups.GroupState;
import org.segy.gateway.groups.Groups;
import org.segy.gateway.keys.KeyWrapper;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.pool.Pool;
import org.segy.gateway.store.Store;
import org.segy.mikeysakke.keys.KmsDomain;

/**
 * The parts of the gateway that group management is built on.
 *
 * @param ownKms the pseudo-KMS, for its name and its key period
 */
public record GmsParts(
    Groups groups,
    KeyWrapper wrapper,
    KmsDomain ownKms,
    Store store,
    Pool pool,
    AuditLog audit,
    Clock clock,
    MeterRegistry meters) {
  GroupState state() {
    return groups.directory().state();
  }

  Boundary boundary() {
    return state().rulebook().boundary();
  }
}
