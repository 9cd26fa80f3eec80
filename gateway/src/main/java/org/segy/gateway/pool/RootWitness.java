package org.segy.gateway.pool;

import java.util.Optional;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.AuditTable;
import org.segy.gateway.store.SealTable;
import org.segy.gateway.store.Store;
import org.segy.gateway.store.WitnessTable;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.holder.AuditSeal;
import org.segy.kms.holder.RecordContext;
import org.segy.mikeysakke.Secret;

/** Keeps a node with another root out of a shared store, whose keys it could not open or add to. */
public final class RootWitness {
  private static final RecordContext CONTEXT = new RecordContext("pool-witness", "root");

  private RootWitness() {}

  /** As {@link #check}, and the first node to come leaves a witness of its root. */
  public static void claim(Store store, PseudoKms kms) throws RefusedException {
    if (store.read(WitnessTable::find).isEmpty()) {
      check(store, kms);
      try (Secret nothing = Secret.takeFrom(new byte[1])) {
        byte[] sealed = kms.seal(CONTEXT, nothing);
        store.write(transaction -> WitnessTable.offer(transaction, sealed));
      }
    }
    check(store, kms);
  }

  /** Refuses if the store shows another root than this node's. */
  public static void check(Store store, PseudoKms kms) throws RefusedException {
    Optional<byte[]> witness = store.read(WitnessTable::find);
    if (!(witness.isPresent() ? kms.opens(CONTEXT, witness.get()) : sealsFit(store, kms))) {
      throw new RefusedException(
          Refusal.WRONG_ROOT,
          "this node's token holds another root than the pool's, so it cannot join."
              + " Load an empty token from the pool's shares with segy restore");
    }
  }

  /** A store that was moved from SQLite has no witness yet, but its audit log has seals. */
  private static boolean sealsFit(Store store, PseudoKms kms) throws RefusedException {
    boolean anySeal = false;
    for (String node : store.read(AuditTable::nodes)) {
      Optional<AuditSeal> seal = store.read(transaction -> SealTable.last(transaction, node));
      try {
        if (seal.isPresent() && kms.notary().isGenuine(node, seal.get())) {
          return true;
        }
      } catch (HsmUnavailableException e) {
        throw PseudoKms.outage(e);
      }
      anySeal |= seal.isPresent();
    }
    return !anySeal;
  }
}
