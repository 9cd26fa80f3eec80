package org.segy.gateway.groups;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.media.GroupKeys;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.GroupKeyTable;
import org.segy.gateway.store.GroupTables;
import org.segy.gateway.store.Store;
import org.segy.gateway.store.StoredKey;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The groups as calls and data need them. Nothing that they ask blocks. Keys that are open stay so
 * while the HSM is away, and a revocation takes effect without it.
 */
public final class GroupDirectory implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(GroupDirectory.class);

  /** A thread that has just been lent a key must not find it erased. */
  private static final Duration LOAN = Duration.ofSeconds(5);

  private static final Duration CLOCK_LEAD = Duration.ofSeconds(5);

  private final RuleKeeper rules;
  private final Store store;
  private final KeySeals seals;
  private final Clock clock;
  private final Joiners joiners;
  private final Deque<Dropped> dropped = new ArrayDeque<>();
  private final Set<StoredKey> damaged = new HashSet<>();

  private Map<Name, HeldKey> open = Map.of();
  private long revision = -1;
  private volatile List<StoredKey> rows = List.of();
  private volatile GroupState state;

  private record Name(StoredKey.Side side, KeyId id) {}

  private record Dropped(TransportedKey key, long atNanos) {}

  GroupDirectory(RuleKeeper rules, Store store, KeySeals seals, Clock clock)
      throws RefusedException {
    this.rules = rules;
    this.store = store;
    this.joiners = new Joiners(store);
    this.seals = seals;
    this.clock = clock;
    this.state = new GroupState(rules.current(), List.of());
  }

  /** The same object for as long as nothing changes. */
  public GroupState state() {
    return state;
  }

  public Optional<GroupRules> find(String group) {
    return state.rulebook().find(group);
  }

  /** Ask anew for each decision: members come and go during a call. */
  public GroupRules rules(String group) throws RefusedException {
    return state.rulebook().rules(group);
  }

  /**
   * The GMKs that protect a group's traffic with one peer. The result follows every later change.
   * It has none for a legacy peer, or a disabled group.
   */
  public GroupKeys keys(String group, String peer) {
    return new GroupKeys() {
      @Override
      public @Nullable TransportedKey find(int gmkId) {
        return newest(true, gmkId);
      }

      @Override
      public @Nullable TransportedKey current() {
        return newest(false, 0);
      }

      private @Nullable TransportedKey newest(boolean byId, int gmkId) {
        List<HeldKey> keys = state.gmks(group, peer);
        Instant now = clock.instant();
        for (int i = keys.size() - 1; i >= 0; i--) {
          StoredKey key = keys.get(i).stored();
          // A talker whose clock is ahead of ours already sends with a key that is pending here.
          if (byId ? key.id().value() == gmkId && isAccepted(key, now) : key.isLiveAt(now)) {
            return keys.get(i).key();
          }
        }
        return null;
      }
    };
  }

  private static boolean isAccepted(StoredKey key, Instant now) {
    return key.isLiveAt(now) || key.isLiveAt(now.plus(CLOCK_LEAD));
  }

  /**
   * Notes a member whom only a pattern may cover, so that the gateway can subscribe in its name.
   */
  public void joined(String group, String member) {
    // A temporary group is subscribed to in a constituent's name, and a peer chooses its ID.
    if (find(group)
        .filter(rules -> rules.home().usesMikeySakke() && rules.constituents().isEmpty())
        .filter(rules -> rules.lists(member))
        .isPresent()) {
      joiners.add(group, member);
    }
  }

  /** The last few who have {@link #joined}, the latest first. */
  public List<String> recentMembers(String group) {
    return joiners.of(group);
  }

  /** Exchanges those with the other nodes. It blocks. */
  public void shareMembers() throws RefusedException {
    joiners.share();
  }

  public List<GroupStatus> status() {
    return status(state.rulebook(), rows);
  }

  /** The same, read from the store without opening any key. It blocks. */
  public List<GroupStatus> storedStatus() throws RefusedException {
    return status(rules.current(), store.read(GroupKeyTable::held));
  }

  private List<GroupStatus> status(Rulebook rulebook, List<StoredKey> keys) {
    Instant now = clock.instant();
    return rulebook.all().stream().map(group -> GroupStatus.of(group, keys, now)).toList();
  }

  /** Catches up with the configuration, the documents, the store and the time. It blocks. */
  public synchronized void refresh() throws RefusedException {
    long latest = store.read(GroupTables::revision);
    if (latest != revision) {
      rows = store.read(GroupKeyTable::held);
      revision = latest;
    }
    // Never older than the keys, or a leaver could be sent the key that its leaving caused.
    Rulebook rulebook = rules.current();
    Map<Name, HeldKey> next = new LinkedHashMap<>();
    for (StoredKey row : Retention.kept(rows, clock.instant())) {
      Name name = new Name(row.side(), row.id());
      open(row, Optional.ofNullable(open.get(name))).ifPresent(held -> next.put(name, held));
    }
    if (rulebook != state.rulebook() || !next.equals(open)) {
      state = new GroupState(rulebook, List.copyOf(next.values()));
      drop(next);
    }
    while (!dropped.isEmpty()
        && System.nanoTime() - dropped.getFirst().atNanos() > LOAN.toNanos()) {
      dropped.removeFirst().key().close();
    }
  }

  private Optional<HeldKey> open(StoredKey row, Optional<HeldKey> before) {
    if (before.isPresent()) {
      StoredKey old = before.get().stored();
      if (old.rand().equals(row.rand())
          && old.parameters().groups().equals(row.parameters().groups())) {
        return Optional.of(new HeldKey(row, before.get().key()));
      }
    }
    try {
      return damaged.contains(row)
          ? Optional.empty()
          : Optional.of(new HeldKey(row, seals.unseal(row)));
    } catch (RefusedException e) {
      if (e.reason() == Refusal.HSM_UNAVAILABLE) {
        return before.filter(held -> !row.isRevoked()); // The next round tries again.
      }
      damaged.add(row);
      log.error("{} does not open: {}", row, e.getMessage());
      return Optional.empty();
    }
  }

  private void drop(Map<Name, HeldKey> next) {
    open.forEach(
        (name, held) -> {
          HeldKey successor = next.get(name);
          if (successor == null || successor.key() != held.key()) {
            dropped.add(new Dropped(held.key(), System.nanoTime()));
          }
        });
    open = next;
  }

  @Override
  public synchronized void close() {
    state = new GroupState(state.rulebook(), List.of());
    drop(Map.of());
    dropped.forEach(entry -> entry.key().close());
    dropped.clear();
  }
}
