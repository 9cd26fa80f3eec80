package org.segy.gateway.groups;

import static org.segy.kms.text.Text.quote;

import java.util.Optional;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.Store;
import org.segy.gateway.store.StoredKey;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;

/** A group key that is authentic, authorised and open, and not yet stored. Closing it erases it. */
public final class Arrival implements AutoCloseable {
  private final TransportedKey key;
  private final KeyParameters parameters;
  private final KeyScope scope;
  private final StoredKey row;
  private final Store.Change change;

  Arrival(
      TransportedKey key, KeyParameters given, KeyScope scope, StoredKey row, Store.Change change) {
    this.key = key;
    this.parameters = given.withGroups(scope.groups());
    this.scope = scope;
    this.row = row;
    this.change = change;
  }

  public TransportedKey key() {
    return key;
  }

  /** As they came, but with the key's groups as MC service IDs. */
  public KeyParameters parameters() {
    return parameters;
  }

  /**
   * Stores the key. Nothing may be acknowledged or sent until this is committed with its record.
   */
  public Store.Change change() {
    return change;
  }

  /** Adds what an audit record says of the key. */
  public AuditEvent describedIn(AuditEvent event) {
    AuditEvent known =
        event
            .with("groups", String.join(" ", scope.groups()))
            .with("key_id", key.id())
            .with("status", parameters.usable() ? "usable" : "revoked");
    return parameters.sharedWithGateway()
        ? known
        : known.with("alarm", Refusal.GATEWAY_BIT_MISSING.label());
  }

  /** A revocation holds the key too, so it also goes to members only. */
  public void requireEntitled(String user, Rulebook rulebook) throws RefusedException {
    Optional<String> closed = rulebook.groupClosedTo(user, row);
    for (GroupRules group : scope.through()) {
      if (group.isDisabled() && parameters.usable()) {
        throw Groups.disabled(group);
      } else if (!group.lists(user) && !isConstituentAtHome(group, user, rulebook)) {
        closed = Optional.of(group.id());
      }
    }
    if (closed.isPresent()) {
      throw new RefusedException(
          Refusal.NOT_ENTITLED, quote(user) + " is not a member of " + quote(closed.get()));
    }
  }

  /** A temporary group's key may be addressed to a constituent group, for its GMS to open. */
  private static boolean isConstituentAtHome(GroupRules group, String id, Rulebook rulebook) {
    return group.constituents().contains(id)
        && rulebook.find(id).filter(part -> !part.home().is(group.home())).isPresent();
  }

  @Override
  public void close() {
    key.close();
  }
}
