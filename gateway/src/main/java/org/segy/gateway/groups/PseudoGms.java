package org.segy.gateway.groups;

import static org.segy.kms.text.Text.quote;

import java.security.SecureRandom;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.GroupKeyTable;
import org.segy.gateway.store.GroupTables;
import org.segy.gateway.store.Store;
import org.segy.gateway.store.StoredKey;
import org.segy.gateway.store.StoredKey.Side;
import org.segy.gateway.store.Transaction;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;

/**
 * Makes, changes and revokes the keys of groups that are homed on a legacy peer, and of the far
 * side of a route with {@code keys: separate}. Every method blocks.
 */
public final class PseudoGms {
  private static final int ATTEMPTS = 5;

  private final Groups.Parts parts;
  private final RuleKeeper rules;
  private final KeySeals seals;
  private final SecureRandom random = new SecureRandom();

  /** Listing 100,000 members is slow, so it is done once for each rulebook. */
  private final Map<Target, Boolean> hasMembers = new HashMap<>();

  private @Nullable Rulebook counted;

  private record Target(GroupRules group, Peer peer, Side side) {}

  PseudoGms(Groups.Parts parts, RuleKeeper rules, KeySeals seals) {
    this.parts = parts;
    this.rules = rules;
    this.seals = seals;
  }

  /** Does whatever is due: first keys, scheduled changes, leavers, and what the homes have done. */
  public synchronized void reconcile() throws RefusedException {
    Rulebook rulebook = rules.current();
    Map<Target, Boolean> known = rulebook == counted ? hasMembers : Map.of();
    Map<Target, Boolean> found = new HashMap<>();
    commit(
        edit -> {
          edit.withdrawOrphans();
          for (Target target : targets(rulebook, rulebook.all())) {
            Boolean populated = known.get(target);
            boolean someoneLeft = false;
            if (populated == null) {
              Set<String> roster = target.group().roster(target.peer());
              someoneLeft = edit.replaceRoster(target, roster);
              populated = !roster.isEmpty();
            }
            found.put(target, populated);
            edit.tend(
                target, populated, someoneLeft ? Optional.of("member-left") : Optional.empty());
          }
        });
    hasMembers.clear();
    hasMembers.putAll(found);
    counted = rulebook;
  }

  /** Another node is doing the work, and may change the rosters meanwhile. */
  public synchronized void standBy() {
    counted = null;
  }

  /** Changes a group's keys at every peer that the pseudo GMS makes them for, and returns them. */
  public synchronized List<StoredKey> rekey(String group) throws RefusedException {
    Rulebook rulebook = rules.current();
    GroupRules chosen = rulebook.rules(group);
    if (chosen.lacksDocument()) {
      throw Groups.disabled(chosen);
    }
    List<StoredKey> changed =
        commit(
            edit -> {
              for (Target target : targets(rulebook, List.of(chosen))) {
                // The roster is the service's to record: it may still run on an older
                // configuration.
                edit.tend(target, !chosen.roster(target.peer()).isEmpty(), Optional.of("operator"));
              }
            });
    if (changed.isEmpty()) {
      throw new RefusedException(
          Refusal.KEY_MISSING,
          "the gateway makes no key for "
              + quote(group)
              + " now; its home "
              + chosen.home()
              + " decides");
    }
    return changed;
  }

  /** Revokes one of a group's keys, or all, whoever made them. Made ones are replaced at once. */
  public synchronized List<StoredKey> revoke(String group, Optional<KeyId> id)
      throws RefusedException {
    String home = rules.current().rules(group).home().name();
    List<StoredKey> revoked =
        commit(
            edit -> {
              for (StoredKey key : edit.keysOf(group)) {
                if (key.side().issuer().equals(home) && id.map(key.id()::equals).orElse(true)) {

                  edit.revoke(key, "operator");
                }
              }
            });
    if (revoked.isEmpty()) {
      throw new RefusedException(
          Refusal.KEY_MISSING,
          quote(group)
              + " has no key "
              + id.map(key -> key + " ").orElse("")
              + "that is not already revoked");
    }
    return revoked;
  }

  private static List<Target> targets(Rulebook rulebook, Collection<GroupRules> groups) {
    List<Target> targets = new ArrayList<>();
    for (GroupRules group : groups) {
      for (Peer peer : rulebook.boundary().peers()) {
        rulebook
            .sideOf(group, peer)
            .filter(side -> side.madeFor().isPresent() && !group.lacksDocument())
            .ifPresent(side -> targets.add(new Target(group, peer, side)));
      }
    }
    return targets;
  }

  @FunctionalInterface
  private interface Plan {
    void draw(Edit edit) throws RefusedException;
  }

  /** The HSM is called outside the transaction, so a plan is drawn again if the store has moved. */
  private List<StoredKey> commit(Plan plan) throws RefusedException {
    for (int attempt = 1; ; attempt++) {
      Edit edit =
          parts
              .store()
              .read(store -> new Edit(GroupTables.revision(store), GroupKeyTable.held(store)));
      plan.draw(edit);
      try {
        if (!edit.changes.isEmpty()) {
          parts.audit().record(edit.events, edit::apply);
        }
        return edit.announced;
      } catch (RefusedException e) {
        if (e.reason() != Refusal.BUSY || attempt == ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  /** Changes to the store as it was at one revision. */
  private final class Edit {
    private final Instant now = parts.clock().instant().truncatedTo(ChronoUnit.MILLIS);
    private final List<Store.Change> changes = new ArrayList<>();
    private final List<AuditEvent> events = new ArrayList<>();
    private final List<StoredKey> announced = new ArrayList<>();
    private final long revision;
    private final List<StoredKey> held;
    private final List<StoredKey> kept;
    private final Map<String, List<StoredKey>> byGroup = new HashMap<>();

    Edit(long revision, List<StoredKey> held) {
      this.revision = revision;
      this.held = held;
      this.kept = Retention.kept(held, now);
      for (StoredKey key : kept) {
        key.parameters()
            .groups()
            .forEach(id -> byGroup.computeIfAbsent(id, any -> new ArrayList<>()).add(key));
      }
    }

    List<StoredKey> keysOf(String group) {
      return byGroup.getOrDefault(group, List.of());
    }

    void apply(Transaction transaction) throws RefusedException {
      if (GroupTables.revision(transaction) != revision) {
        throw new RefusedException(Refusal.BUSY, "the group keys keep changing; try again");
      }
      for (Store.Change change : changes) {
        change.run(transaction);
      }
    }

    /** Revokes mirrors of keys that a home has revoked, and erases keys that are of no more use. */
    void withdrawOrphans() {
      Set<StoredKey> useful = new HashSet<>(kept);
      for (StoredKey key : held) {
        Optional<StoredKey> source = key.mirrors().flatMap(id -> issued(key.side().issuer(), id));
        boolean orphaned =
            key.mirrors().isPresent()
                && !key.isRevoked()
                && source.filter(useful::contains).isEmpty();
        if (!key.isRevoked() && source.filter(StoredKey::isRevoked).isPresent()) {
          revoke(key, "home");
        } else if (orphaned || !useful.contains(key)) {
          put(key.withSealed(Optional.empty()));
          events.add(event(key, "erased", "retired"));
        }
      }
    }

    private Optional<StoredKey> issued(String issuer, KeyId id) {
      return held.stream()
          .filter(key -> key.id().equals(id) && key.side().equals(Side.of(issuer)))
          .findFirst();
    }

    /** Returns whether anyone who could hold the keys no longer may. */
    boolean replaceRoster(Target target, Set<String> roster) throws RefusedException {
      GroupRules group = target.group();
      Set<String> before =
          parts.store().read(store -> GroupTables.roster(store, target.side(), group.id()));
      if (!before.equals(roster)) {
        changes.add(store -> GroupTables.putRoster(store, target.side(), group.id(), roster));
      }
      return before.stream()
          .anyMatch(
              entry -> !roster.contains(entry) && (entry.contains("*") || !group.lists(entry)));
    }

    void tend(Target target, boolean populated, Optional<String> demand) throws RefusedException {
      Group.Rekeying timing = target.group().settings().rekeying();
      Instant next = now.plus(timing.notice()).truncatedTo(ChronoUnit.SECONDS);
      List<Lineage> lineages =
          Lineage.all(target.group(), target.side(), keysOf(target.group().id()));
      for (Lineage lineage : lineages) {
        Optional<StoredKey> head = lineage.head();
        if (lineage.sourceIsRevoked()) {
          continue;
        } else if (head.isEmpty()) {
          if (populated && !lineage.isSupersededAt(now, lineages)) {
            make(
                lineage,
                now.truncatedTo(ChronoUnit.SECONDS),
                lineage.keys().isEmpty() ? "first" : "revocation");
          }
          continue;
        }
        if (lineage.isStranded(now, next, timing.every())) {
          lineage.keys().stream()
              .filter(key -> key.activation().isAfter(now))
              .forEach(key -> revoke(key, "clock")); // The next round makes another.
          continue;
        }
        boolean due = !next.isBefore(head.get().activation().plus(timing.every()));
        if ((due || demand.isPresent()) && !lineage.isSupersededAt(next, lineages)) {
          make(lineage, next, demand.orElse("schedule"));
        } else if (demand.isPresent()) {
          revoke(head.get(), demand.get()); // Or it would be current again if its successor ended.
        } else {
          followExpiry(lineage, head.get());
        }
      }
    }

    private void followExpiry(Lineage lineage, StoredKey head) {
      KeyParameters wanted = lineage.parameters(head.activation());
      if (lineage.source().isPresent() && !wanted.equals(head.parameters())) {
        put(head.with(wanted));
        events.add(event(head, "changed", "home"));
      }
    }

    private void make(Lineage lineage, Instant earliest, String cause) throws RefusedException {
      KeyParameters about = lineage.parameters(earliest);
      Instant dated = now;
      Instant end =
          about
              .activation()
              .orElseThrow()
              .plus(lineage.group().settings().rekeying().notice())
              .truncatedTo(ChronoUnit.SECONDS);
      for (StoredKey old : lineage.keys()) {
        dated = Collections.max(List.of(dated, old.dated().plusMillis(1)));
        if (!old.isRevoked() && !old.isExpiredAt(end)) {
          put(old.with(old.parameters().withExpiry(end)));
        }
      }
      try (TransportedKey key = unusedKey(lineage)) {
        Optional<KeyId> mirrors = lineage.source().map(StoredKey::id);
        StoredKey row =
            seals.seal(
                KeySeals.describe(
                    key, lineage.side(), mirrors, lineage.group().groupServer(), about, dated),
                key);
        put(row);
        events.add(event(row, "made", cause));
        announced.add(row);
      }
    }

    private TransportedKey unusedKey(Lineage lineage) throws RefusedException {
      while (true) {
        TransportedKey key = TransportedKey.random(lineage.type(), random);
        if (parts
            .store()
            .read(store -> GroupKeyTable.find(store, lineage.side(), key.id()))
            .isEmpty()) {
          return key;
        }
        key.close();
      }
    }

    void revoke(StoredKey key, String cause) {
      if (!key.isRevoked()) {
        StoredKey revoked = key.revokedAt(now);
        put(revoked);
        events.add(event(key, "revoked", cause));
        announced.add(revoked);
      }
    }

    private void put(StoredKey key) {
      changes.add(store -> GroupKeyTable.put(store, key));
    }
  }

  private static AuditEvent event(StoredKey key, String status, String cause) {
    AuditEvent event = AuditEvent.of("pseudo-gms").from(key.side().issuer());
    return key.side()
        .madeFor()
        .map(event::to)
        .orElse(event)
        .with("groups", String.join(" ", key.parameters().groups()))
        .with("key_type", key.id().type())
        .with("key_id", key.id())
        .with("status", status)
        .with("cause", cause);
  }
}
