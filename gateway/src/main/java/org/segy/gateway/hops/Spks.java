package org.segy.gateway.hops;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.SpkTable;
import org.segy.gateway.store.Store;
import org.segy.kms.holder.RecordContext;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The peers' signalling protection keys: sealed in the store, and open in memory once loaded. */
public final class Spks implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Spks.class);

  private final Store store;
  private final PseudoKms kms;
  private final AuditLog audit;
  private final Map<String, TransportedKey> open = new HashMap<>();
  private final Map<String, byte[]> lastSeen = new HashMap<>();

  public Spks(Store store, PseudoKms kms, AuditLog audit) {
    this.store = store;
    this.kms = kms;
    this.audit = audit;
  }

  /** Seals a peer's SPK into the store, in place of any that it had. */
  public void seal(String peer, TransportedKey spk) throws RefusedException {
    try (Secret record = SpkFormat.encode(spk)) {
      byte[] sealed = kms.seal(context(peer), record);
      audit.record(
          List.of(AuditEvent.of("spk-seal").to(peer).with("key_id", spk.id())),
          transaction -> SpkTable.put(transaction, peer, sealed));
    }
  }

  public void remove(String peer) throws RefusedException {
    audit.record(
        List.of(AuditEvent.of("spk-remove").to(peer)),
        transaction -> {
          if (!SpkTable.remove(transaction, peer)) {
            throw new RefusedException(Refusal.UNKNOWN_PEER, "no SPK is sealed for that peer");
          }
        });
  }

  /** Catches up with the store, and names the SPK. It blocks, and only one thread may call it. */
  Optional<KeyId> load(String peer) throws RefusedException {
    catchUp(peer);
    synchronized (this) {
      return Optional.ofNullable(open.get(peer)).map(TransportedKey::id);
    }
  }

  private void catchUp(String peer) throws RefusedException {
    byte[] sealed = store.read(transaction -> SpkTable.find(transaction, peer)).orElse(new byte[0]);
    if (Arrays.equals(sealed, lastSeen.get(peer))) {
      return;
    } else if (sealed.length == 0) {
      replace(peer, Optional.empty());
      log.warn("{} needs an SPK, and is refused until \"segy spk seal\" gives it one", peer);
    } else {
      try (Secret record = kms.unseal(context(peer), sealed)) {
        TransportedKey spk = SpkFormat.decode(record);
        replace(peer, Optional.of(spk));
        log.info("{} has the SPK {}", peer, spk.id());
      } catch (RefusedException e) {
        if (e.reason() == Refusal.HSM_UNAVAILABLE) {
          return; // Readiness shows the outage, and the next round tries again.
        }
        replace(peer, Optional.empty());
        log.error("the SPK of {} does not open; seal it again: {}", peer, e.getMessage());
      }
    }
    lastSeen.put(peer, sealed);
  }

  private synchronized void replace(String peer, Optional<TransportedKey> spk) {
    Optional.ofNullable(open.remove(peer)).ifPresent(TransportedKey::close);
    spk.ifPresent(key -> open.put(peer, key));
  }

  /** Never blocks. The caller closes the copy. */
  synchronized TransportedKey copyFor(String peer) throws RefusedException {
    TransportedKey spk = open.get(peer);
    if (spk == null) {
      throw new RefusedException(Refusal.SPK_MISSING, "no SPK is sealed for " + peer);
    }
    return spk.copy();
  }

  private static RecordContext context(String peer) {
    return new RecordContext("spk", peer);
  }

  @Override
  public synchronized void close() {
    open.values().forEach(TransportedKey::close);
    open.clear();
  }
}
