package org.segy.gateway.groups;

import static org.segy.kms.text.Text.quote;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.function.Supplier;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.keys.KeyOpener;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.Store;

/** Everything about shared groups that the service and the commands have in common. */
public record Groups(
    RuleKeeper rules,
    GroupDirectory directory,
    KeyIntake intake,
    Regroups regroups,
    PseudoGms pseudoGms)
    implements AutoCloseable {

  /** The parts of the gateway that groups are built on. */
  public record Parts(
      Supplier<Boundary> boundary,
      PseudoKms kms,
      KeyOpener opener,
      Store store,
      AuditLog audit,
      Clock clock,
      MeterRegistry meters) {}

  /** No key is unsealed until {@link GroupDirectory#refresh}. */
  public static Groups open(Parts parts) throws RefusedException {
    RuleKeeper rules = new RuleKeeper(parts.boundary(), parts.store(), parts.audit());
    KeySeals seals = new KeySeals(parts.kms());
    Regroups regroups = new Regroups(parts.store(), parts.audit());
    return new Groups(
        rules,
        new GroupDirectory(rules, parts.store(), seals, parts.clock()),
        new KeyIntake(parts, rules, seals, regroups),
        regroups,
        new PseudoGms(parts, rules, seals));
  }

  /** The refusal for a group that {@link GroupRules#isDisabled}. */
  public static RefusedException disabled(GroupRules group) {
    return new RefusedException(
        Refusal.GROUP_DISABLED,
        quote(group.id())
            + (group.lacksDocument() ? " has no group document yet" : " is disabled"));
  }

  @Override
  public void close() {
    directory.close();
  }
}
