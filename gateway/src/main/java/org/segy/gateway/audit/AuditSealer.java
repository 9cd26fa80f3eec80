package org.segy.gateway.audit;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.AuditTable;
import org.segy.gateway.store.AuditTable.Row;
import org.segy.gateway.store.SealTable;
import org.segy.gateway.store.Store;
import org.segy.gateway.store.Transaction;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.holder.AuditSeal;
import org.segy.kms.holder.Ceremony;
import org.segy.kms.holder.Notary;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has the token seal the audit chain. It runs behind the writers, so that no record waits for the
 * token, and one that is written during an outage is sealed when that ends.
 */
public final class AuditSealer {
  private static final Logger log = LoggerFactory.getLogger(AuditSealer.class);

  /** One to learn that seals are missing, one to seal, and one for a race with a command. */
  private static final int ATTEMPTS = 3;

  private final AuditLog audit;
  private final Store store;
  private final String node;
  private final Notary notary;
  private final Counter gaps;
  private final Set<String> knownCeremonies = new HashSet<>();
  private volatile long unsealed;
  private long announced;
  private final Deque<String> noted = new ArrayDeque<>();

  private enum Outcome {
    STORED,
    OVERTAKEN,
    GAP
  }

  private record Position(Row head, long serial, long sealedUpTo) {}

  public AuditSealer(AuditLog audit, Notary notary, MeterRegistry meters) {
    this.audit = audit;
    this.store = audit.store();
    this.node = audit.node();
    this.notary = notary;
    this.gaps =
        Counter.builder("segy.audit.gaps")
            .description("Times that the store lacked audit records which had been sealed")
            .register(meters);
    Gauge.builder("segy.audit.unsealed", () -> unsealed)
        .description("Audit records that the token has yet to seal")
        .register(meters);
  }

  /** Seals what has been written. Readiness shows an outage of the token, so that is no error. */
  public synchronized void seal() throws RefusedException {
    try {
      long after = 0;
      for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        Position at = store.read(this::position);
        unsealed = Math.max(0, at.head().number() - at.sealedUpTo());
        if (unsealed == 0) {
          return;
        }
        long serial = Math.max(at.serial(), after) + 1;
        AuditSeal seal = notary.seal(node, serial, at.head().number(), at.head().link());
        Outcome outcome = store.writeAndGet(transaction -> keep(transaction, seal, serial));
        if (outcome == Outcome.GAP) {
          reportGap(seal, at);
          after = seal.serial();
        } else if (outcome == Outcome.STORED && seal.number() >= at.head().number()) {
          unsealed = 0;
          return;
        }
      }
    } catch (HsmUnavailableException e) {
      noteOnce("audit records stay unsealed: " + e.getMessage());
    }
  }

  // The key holder may answer with its latest seal. That one is stored too, if it is the next and
  // fits the chain: whoever asked for it crashed, or has not got round to storing it.
  private Outcome keep(Transaction transaction, AuditSeal seal, long asked)
      throws RefusedException {
    Position at = position(transaction);
    if (seal.serial() <= at.serial()) {
      return Outcome.OVERTAKEN;
    }
    boolean isNext = seal.serial() == Math.max(asked, at.serial() + 1);
    if (!isNext || !AuditTable.holds(transaction, node, seal.number(), seal.link())) {
      return Outcome.GAP;
    }
    SealTable.add(transaction, node, seal);
    return Outcome.STORED;
  }

  private void reportGap(AuditSeal latest, Position at) throws RefusedException {
    gaps.increment();
    String head = new AuditHead(latest.number(), latest.link()).toString();
    log.error(
        "the key holder sealed the audit log up to {}, but this store's seals end at record {};"
            + " it has been restored from a backup, or tampered with",
        head,
        at.sealedUpTo());
    audit.record(AuditEvent.of("audit-gap").with("after", at.sealedUpTo()).with("lost_head", head));
  }

  /** Two chores meet the same outage every few seconds. */
  private void noteOnce(String trouble) {
    if (!noted.contains(trouble)) {
      log.info("{}", trouble);
      noted.addFirst(trouble);
      if (noted.size() > 2) {
        noted.removeLast();
      }
    }
  }

  private Position position(Transaction transaction) throws RefusedException {
    Optional<AuditSeal> last = SealTable.last(transaction, node);
    return new Position(
        AuditTable.last(transaction, node).orElse(AuditChain.origin(node)),
        last.map(AuditSeal::serial).orElse(0L),
        last.map(AuditSeal::number).orElse(0L));
  }

  /** Enters in the log, once each, the ceremonies that were held on the key holder's side. */
  public synchronized void collectCeremonies() throws RefusedException {
    try {
      for (Ceremony ceremony : notary.ceremonies()) {
        if (!knownCeremonies.contains(ceremony.id())) {
          store.write(transaction -> enter(transaction, ceremony));
          knownCeremonies.add(ceremony.id());
        }
      }
    } catch (HsmUnavailableException e) {
      noteOnce("ceremonies stay with the key holder: " + e.getMessage());
    }
  }

  private void enter(Transaction transaction, Ceremony ceremony) throws RefusedException {
    if (AuditTable.addCeremony(transaction, node, ceremony.id())) {
      AuditEvent event = AuditEvent.of(ceremony.name()).withAll(ceremony.facts());
      audit.append(transaction, List.of(event.with("occurred", ceremony.time())));
    }
  }

  /** Sends the chain's head to the log, if it has moved. That copy shows up a cut tail. */
  public synchronized void announceHead() throws RefusedException {
    Row head = store.read(this::position).head();
    if (head.number() != announced) {
      log.info("audit head of {} is {}", node, new AuditHead(head.number(), head.link()));
      announced = head.number();
    }
  }

  /** The last thing before the store closes. */
  public void finish() {
    try {
      audit.flush();
      seal();
      announceHead();
    } catch (RefusedException e) {
      log.warn("cannot seal the audit log: {}", e.getMessage());
    }
    audit.abandonBacklog();
  }
}
