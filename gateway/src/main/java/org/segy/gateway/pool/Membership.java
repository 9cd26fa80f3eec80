package org.segy.gateway.pool;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.NodeTable;
import org.segy.gateway.store.NodeTable.Row;
import org.segy.gateway.store.NodeTable.State;
import org.segy.gateway.store.Store;
import org.segy.gateway.store.Transaction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps this node in a pool, by a heartbeat in the store. Nodes never talk to each other. */
public final class Membership implements Pool, AutoCloseable {
  /** The least time between two heartbeats. */
  public static final Duration PULSE = Duration.ofMillis(250);

  private static final Logger log = LoggerFactory.getLogger(Membership.class);

  /** A little under the time after which another node may take over, as clocks' rates differ. */
  private static final Duration LEASE = PULSE.multipliedBy(Roll.TERM - 1);

  private static final long FORGOTTEN = Duration.ofDays(1).dividedBy(PULSE);

  private final Store store;
  private final String name;
  private final String run = UUID.randomUUID().toString();
  private final LongSupplier nanoTime;
  private volatile List<String> kms;
  private volatile View view = new View(Roll.EMPTY, "", 0, false);
  private long beats;
  private boolean closed;

  /**
   * What the last heartbeat showed.
   *
   * @param began when that one was started
   * @param displaced whether another process has this node's name
   */
  private record View(Roll roll, String owner, long began, boolean displaced) {
    /** With the lease given up. */
    View lapsed(Roll seen) {
      return new View(seen, owner, began - LEASE.toNanos(), displaced);
    }
  }

  /** One node, for the status page. */
  public record Node(String name, State state, boolean alive, boolean owner) {
    public boolean isReady() {
      return alive && state == State.READY;
    }
  }

  /**
   * @param kms describes each generation of the pseudo-KMS that this node has
   */
  public Membership(Store store, String name, List<String> kms, LongSupplier nanoTime) {
    this.store = store;
    this.name = name;
    this.kms = kms;
    this.nanoTime = nanoTime;
  }

  /** Blocks, for up to a term if a node that it would clash with may still be alive. */
  public void join() throws RefusedException {
    while (!tryToJoin()) {
      LockSupport.parkNanos(PULSE.toNanos());
    }
  }

  /** One look. False while it cannot tell whether a rival is alive. */
  synchronized boolean tryToJoin() throws RefusedException {
    return store.heartbeat(
        transaction -> {
          Roll before = view.roll;
          Roll roll = before.after(NodeTable.all(transaction));
          view = new View(roll, "", 0, false);
          List<Row> rivals = roll.rows().stream().filter(this::clashes).toList();
          for (Row rival : rivals) {
            if (before != Roll.EMPTY && roll.silence(rival) == 0) {
              throw conflict(rival);
            }
          }
          if (rivals.stream().anyMatch(roll::isAlive)) {
            return false;
          }
          NodeTable.put(transaction, new Row(name, run, 0, State.UNREADY, kms));
          return true;
        });
  }

  private boolean clashes(Row other) {
    return other.name().equals(name) || Collections.disjoint(other.kms(), kms);
  }

  private RefusedException conflict(Row rival) {
    return new RefusedException(
        Refusal.NODE_CONFLICT,
        rival.name().equals(name)
            ? "a node named " + name + " is already running in this pool; give each its own"
            : "this node's pseudo-KMS is %s, but the pool's node %s has %s; give them the same kms settings"
                .formatted(
                    String.join(" and ", kms), rival.name(), String.join(" and ", rival.kms())));
  }

  /** Follows a roll-over. */
  public void describeKms(List<String> generations) {
    kms = generations;
  }

  /** Call it no more often than {@link #PULSE}. It blocks. */
  public synchronized void beat(State state) throws RefusedException {
    if (closed) {
      return;
    }
    View last = view;
    long began = nanoTime.getAsLong();
    Row self = new Row(name, run, ++beats, state, kms);
    try {
      view = store.heartbeat(transaction -> beat(transaction, self, last.roll, began));
    } catch (RefusedException e) {
      view = last.lapsed(last.roll.afterOutage());
      throw e;
    }
    report(last);
  }

  private View beat(Transaction transaction, Row self, Roll before, long began)
      throws RefusedException {
    List<Row> rows = new ArrayList<>(NodeTable.all(transaction));
    String present = NodeTable.owner(transaction);
    if (rows.stream().anyMatch(row -> row.name().equals(name) && !row.run().equals(run))) {
      return new View(before.after(rows), "", began, true);
    }
    NodeTable.put(transaction, self);
    rows.removeIf(row -> row.name().equals(name));
    rows.add(self);
    Roll roll = before.after(rows);
    for (Row row : rows) {
      if (roll.silence(row) > FORGOTTEN) {
        NodeTable.remove(transaction, row.run());
      }
    }
    String owner = roll.owner(present, self);
    if (!owner.equals(present)) {
      view = view.lapsed(before); // Before the commit tells a successor that it may begin.
      NodeTable.setOwner(transaction, owner);
    }
    return new View(roll, owner, began, false);
  }

  private void report(View last) {
    if (view.displaced && !last.displaced) {
      log.error("another process has joined the pool as {}; stop one of the two", name);
    }
    if (wasLastOwner() != last.owner.equals(run)) {
      log.info(wasLastOwner() ? "this node now owns the pool" : "another node now owns the pool");
    }
    for (Row row : view.roll.rows()) {
      if (view.roll.silence(row) == Roll.TERM) {
        log.warn("the node {} has fallen silent", row.name());
      }
    }
  }

  @Override
  public String run() {
    return run;
  }

  @Override
  public boolean isOwner() {
    View now = view;
    return now.owner.equals(run) && nanoTime.getAsLong() - now.began < LEASE.toNanos();
  }

  @Override
  public boolean wasLastOwner() {
    return view.owner.equals(run);
  }

  @Override
  public boolean hasStandby() {
    return view.roll.standbyOf(run).isPresent();
  }

  @Override
  public Set<String> liveRuns(Transaction transaction) throws RefusedException {
    Roll roll = view.roll;
    return Stream.concat(
            Stream.of(run), NodeTable.all(transaction).stream().filter(roll::isAlive).map(Row::run))
        .collect(Collectors.toSet());
  }

  /** False if another process has taken this node's name. */
  public boolean isMember() {
    return !view.displaced;
  }

  /** As of the last heartbeat, by name. */
  public List<Node> nodes() {
    View now = view;
    return now.roll.rows().stream()
        .map(
            row ->
                new Node(
                    row.name(), row.state(), now.roll.isAlive(row), row.run().equals(now.owner)))
        .sorted(Comparator.comparing(Node::name))
        .toList();
  }

  /** Leaves, so that no other node need wait out its silence. */
  @Override
  public synchronized void close() {
    closed = true;
    view = new View(Roll.EMPTY, "", 0, false);
    try {
      store.heartbeat(
          transaction -> {
            NodeTable.remove(transaction, run);
            return true;
          });
    } catch (RefusedException e) {
      log.warn("cannot leave the pool: {}", e.getMessage());
    }
  }
}
