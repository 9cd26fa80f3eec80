package org.segy.gateway.audit;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.AuditTable;
import org.segy.gateway.store.AuditTable.Row;
import org.segy.gateway.store.SealTable;
import org.segy.gateway.store.Store;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.holder.AuditSeal;
import org.segy.kms.holder.Notary;

/** Checks one node's chain against itself, its seals, the key holder, and heads kept elsewhere. */
public final class AuditVerifier {
  /** Until it is sealed, a record can be changed without trace. So a long wait is worth a word. */
  private static final Duration PROMPT = Duration.ofMinutes(1);

  private static final Duration POLL = Duration.ofMillis(100);

  private final Store store;
  private final String node;
  private final Notary notary;
  private final Expectations expected;
  private final Consumer<String> notices;
  private final AuditReader records;
  private Row current;
  private long serial;

  /**
   * What the operator knows from elsewhere.
   *
   * @param heads from the log
   * @param knownGaps the records after which sealed history is known to have been lost
   * @param patience how long a running service may take to seal the latest records
   */
  public record Expectations(List<AuditHead> heads, Set<Long> knownGaps, Duration patience) {}

  /** The notices are things to look into that do not prove tampering. */
  public AuditVerifier(
      Store store, String node, Notary notary, Expectations expected, Consumer<String> notices) {
    this.store = store;
    this.node = node;
    this.notary = notary;
    this.expected = expected;
    this.notices = notices;
    this.records = new AuditReader(store, node, Long.MIN_VALUE);
    this.current = AuditChain.origin(node);
  }

  /** Returns the head up to which all is sound, or refuses at the first fault. */
  public AuditHead verify() throws RefusedException, HsmUnavailableException, InterruptedException {
    Optional<AuditSeal> latest = notary.latest(node);
    long end =
        store.read(transaction -> AuditTable.last(transaction, node)).map(Row::number).orElse(0L);
    followSeals();
    long deadline = System.nanoTime() + expected.patience().toNanos();
    while (current.number() < end && System.nanoTime() - deadline < 0) {
      Thread.sleep(POLL.toMillis());
      followSeals();
    }
    long sealed = current.number();
    advanceTo(end);
    for (AuditHead head : expected.heads()) {
      requireHeld(head, "the head that was given");
    }
    if (latest.isPresent()) {
      requireHeld(
          new AuditHead(latest.get().number(), latest.get().link()), "the key holder's last seal");
    }
    if (sealed < end) {
      throw fault(
          "records %d to %d have no seal. The service seals them once it runs and has the token"
              .formatted(sealed + 1, end));
    } else if (current.number() == 0) {
      throw fault("there is no record of the node " + node);
    }
    return new AuditHead(current.number(), current.link());
  }

  private void followSeals() throws RefusedException, HsmUnavailableException {
    List<AuditSeal> page;
    do {
      page =
          store.read(transaction -> SealTable.after(transaction, node, serial, AuditReader.PAGE));
      for (AuditSeal seal : page) {
        follow(seal);
      }
    } while (page.size() == AuditReader.PAGE);
  }

  private void follow(AuditSeal seal) throws RefusedException, HsmUnavailableException {
    long after = current.number();
    if (!notary.isGenuine(node, seal)) {
      throw fault("seal " + seal.serial() + " has been changed, or was made under another root");
    } else if (seal.serial() != serial + 1) {
      gap(after, seal.serial());
    }
    advanceTo(Math.min(after + 1, seal.number()));
    Optional<Instant> oldest = AuditReader.time(current);
    advanceTo(seal.number());
    if (current.number() != seal.number() || !current.link().equals(seal.link())) {
      throw fault(
          "records %d to %d are not those that were sealed".formatted(after + 1, seal.number()));
    }
    if (oldest.filter(time -> time.plus(PROMPT).isBefore(seal.time())).isPresent()) {
      notices.accept(
          "records %d to %d date from %s, but were sealed only at %s"
              .formatted(after + 1, seal.number(), oldest.get(), seal.time()));
    }
    serial = seal.serial();
  }

  private void gap(long after, long nextSerial) throws RefusedException {
    String gap =
        "seals %d to %d are missing, so what followed record %d has been lost or replaced"
            .formatted(serial + 1, nextSerial - 1, after);
    if (!expected.knownGaps().contains(after)) {
      throw fault(
          gap
              + ". If the store was restored from a backup then, add --known-gap "
              + node
              + "="
              + after);
    }
    notices.accept(gap);
  }

  private void advanceTo(long number) throws RefusedException {
    while (current.number() < number) {
      long wanted = current.number() + 1;
      Row next =
          records.next().orElseThrow(() -> fault("the log has been cut before record " + wanted));
      if (next.number() != wanted) {
        throw fault(
            "record " + wanted + " is missing; record " + next.number() + " stands in its place");
      } else if (!next.link().equals(AuditChain.link(current, next.record()))) {
        throw fault("record " + wanted + " has been changed");
      }
      current = next;
    }
  }

  private void requireHeld(AuditHead head, String source) throws RefusedException {
    if (!store.read(
        transaction -> AuditTable.holds(transaction, node, head.number(), head.link()))) {
      throw fault(
          head.number() > current.number()
              ? "the log has been cut: it ends at record %d, but %s is at %d"
                  .formatted(current.number(), source, head.number())
              : "the log differs from %s, at or before record %d".formatted(source, head.number()));
    }
  }

  private static RefusedException fault(String detail) {
    return new RefusedException(Refusal.BAD_AUDIT_LOG, detail);
  }
}
