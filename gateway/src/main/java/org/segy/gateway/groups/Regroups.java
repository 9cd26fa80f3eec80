package org.segy.gateway.groups;

import static org.segy.kms.text.Text.quote;

import java.util.List;
import java.util.Optional;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.groups.documents.Regrouped;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.GroupKeyTable;
import org.segy.gateway.store.RegroupTable;
import org.segy.gateway.store.RegroupTable.Origin;
import org.segy.gateway.store.RegroupTable.Row;
import org.segy.gateway.store.RegroupTable.State;
import org.segy.gateway.store.Store;
import org.segy.gateway.store.StoredKey;
import org.segy.gateway.store.Transaction;
import org.segy.mikeysakke.keys.KeyType;

/** Records which groups are part of which temporary groups. Every method blocks. */
public final class Regroups {
  /** A peer chooses the IDs, and must not be able to fill the store with them. */
  private static final int MAX_PER_GROUP = 16;

  private final Store store;
  private final AuditLog audit;

  Regroups(Store store, AuditLog audit) {
    this.store = store;
    this.audit = audit;
  }

  public List<Row> all() throws RefusedException {
    return store.read(RegroupTable::all);
  }

  /** Makes groups part of a temporary group, all or none. Their GMSs have still to be told. */
  public void begin(List<String> constituents, Peer primary, Regrouped regrouped, Origin origin)
      throws RefusedException {
    List<Row> rows =
        constituents.stream()
            .map(
                id ->
                    new Row(
                        id,
                        regrouped.temporary(),
                        primary.name(),
                        origin,
                        State.UNANNOUNCED,
                        regrouped.toXml()))
            .toList();
    audit.record(
        rows.stream()
            .map(row -> event(row, "begun").with("requestor", regrouped.requestor()))
            .toList(),
        transaction -> {
          for (Row row : rows) {
            requireRoom(transaction, row);
            RegroupTable.put(transaction, row);
          }
        });
  }

  /** Stops the temporary group's keys from being used or sent for this constituent. */
  public void end(Row row) throws RefusedException {
    audit.record(
        List.of(event(row, "ended")),
        transaction -> RegroupTable.put(transaction, row.in(State.ENDED)));
  }

  /** Notes that the constituent's GMS has been told, unless the regroup has changed meanwhile. */
  public void settle(Row row) throws RefusedException {
    store.write(
        transaction -> {
          if (!RegroupTable.all(transaction).contains(row)) {
            return;
          } else if (row.state() == State.ENDED) {
            remove(transaction, row);
          } else {
            RegroupTable.put(transaction, row.in(State.SETTLED));
          }
        });
  }

  /** Ends the regroups for which a home's latest document no longer has keys. */
  public void follow(Peer home, GktpDocument document) throws RefusedException {
    IdentityMap naming = home.identityMap();
    // A document of MKFCs alone is only a part of the whole.
    if (document.group().isEmpty()
        || document.gktps().stream().noneMatch(gktp -> gktp.type() == KeyType.GMK)) {
      return;
    }
    String group = naming.fromPeer(document.group().get());
    List<String> remaining =
        document.gktps().stream()
            .flatMap(gktp -> gktp.temporary().stream())
            .map(naming::fromPeer)
            .toList();
    for (Row row : all()) {
      if (row.origin() == Origin.KEYS
          && row.issuer().equals(home.name())
          && row.constituent().equals(group)
          && !remaining.contains(row.temporary())) {
        audit.record(List.of(event(row, "ended")), transaction -> remove(transaction, row));
      }
    }
  }

  /** A temporary group's keys go with its last constituent, since they may never expire. */
  private static void remove(Transaction transaction, Row row) throws RefusedException {
    RegroupTable.remove(transaction, row);
    if (RegroupTable.all(transaction).stream()
        .noneMatch(other -> other.temporary().equals(row.temporary()))) {
      for (StoredKey key : GroupKeyTable.held(transaction)) {
        if (key.side().issuer().equals(row.issuer())
            && key.parameters().groups().equals(List.of(row.temporary()))) {
          GroupKeyTable.put(transaction, key.withSealed(Optional.empty()));
        }
      }
    }
  }

  /** A key under {@code on-network-regrouped-GKTPs} may be the only sign of a regroup. */
  static void noteKey(
      Transaction transaction, GroupRules constituent, String temporary, String signer)
      throws RefusedException {
    Regrouped regrouped =
        new Regrouped(temporary, signer, List.of(constituent.id()), 0, true, true);
    Row row =
        new Row(
            constituent.id(),
            temporary,
            constituent.home().name(),
            Origin.KEYS,
            State.SETTLED,
            regrouped.toXml());
    if (requireRoom(transaction, row)) {
      RegroupTable.put(transaction, row);
    }
  }

  /** Returns false if the constituent already has a row for this temporary group. */
  private static boolean requireRoom(Transaction transaction, Row row) throws RefusedException {
    List<String> temporaries =
        RegroupTable.all(transaction).stream()
            .filter(other -> other.constituent().equals(row.constituent()))
            .map(Row::temporary)
            .toList();
    boolean isNew = !temporaries.contains(row.temporary());
    if (isNew && temporaries.size() >= MAX_PER_GROUP) {
      throw new RefusedException(
          Refusal.REGROUP_REFUSED,
          quote(row.constituent()) + " is already part of " + MAX_PER_GROUP + " temporary groups");
    }
    return isNew;
  }

  private static AuditEvent event(Row row, String status) {
    return AuditEvent.of("regroup")
        .from(row.issuer())
        .with("groups", row.constituent())
        .with("temporary", row.temporary())
        .with("status", status);
  }
}
