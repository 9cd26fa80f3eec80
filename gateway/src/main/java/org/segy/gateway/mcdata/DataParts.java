package org.segy.gateway.mcdata;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.util.function.Supplier;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.calls.Keyring;
import org.segy.gateway.groups.GroupDirectory;
import org.segy.gateway.keys.PayloadSignatures;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.store.Store;

/**
 * The parts of the gateway that MCData is built on.
 *
 * @param clockWindow how far a peer's clock may be from ours
 */
public record DataParts(
    Supplier<Boundary> boundary,
    Keyring keyring,
    GroupDirectory groups,
    Store store,
    AuditLog audit,
    Duration clockWindow,
    MeterRegistry meters) {

  Clock clock() {
    return keyring.clock();
  }

  PayloadSignatures signatures() {
    return new PayloadSignatures(keyring.kms(), keyring.clock());
  }
}
