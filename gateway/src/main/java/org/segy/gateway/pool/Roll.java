package org.segy.gateway.pool;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.segy.gateway.store.NodeTable.Row;
import org.segy.gateway.store.NodeTable.State;

/**
 * Which nodes are alive, as one node sees it, and who should own the pool. It is immutable.
 *
 * <p>Silence is counted in the watcher's own heartbeats. So no two clocks need agree, and a store
 * that stalls for everyone makes nobody look dead.
 */
final class Roll {
  static final Roll EMPTY = new Roll(List.of(), Map.of());

  /** A node that has not beaten for this many of ours is taken for dead. */
  static final int TERM = 12;

  /** Nodes find the store again some seconds apart. */
  static final int GRACE = 40;

  private final List<Row> rows;

  /** By run. */
  private final Map<String, Watch> watches;

  private record Watch(long beat, long silence) {}

  private Roll(List<Row> rows, Map<String, Watch> watches) {
    this.rows = rows;
    this.watches = watches;
  }

  /** The roll after one more look at the table. */
  Roll after(List<Row> seen) {
    Map<String, Watch> next = new HashMap<>();
    for (Row row : seen) {
      Watch last = watches.get(row.run());

      next.put(
          row.run(),
          new Watch(row.beat(), last != null && last.beat == row.beat() ? last.silence + 1 : 0));
    }
    return new Roll(seen, next);
  }

  /** The watcher has lost the store, and so may the others have. The dead stay dead. */
  Roll afterOutage() {
    Map<String, Watch> next = new HashMap<>(watches);
    next.replaceAll((run, watch) -> watch.silence >= TERM ? watch : new Watch(watch.beat, -GRACE));
    return new Roll(rows, next);
  }

  List<Row> rows() {
    return rows;
  }

  /** Of a node that has joined or beaten since the last look, it is zero. */
  long silence(Row row) {
    Watch watch = watches.get(row.run());
    return watch == null || watch.beat != row.beat() ? 0 : watch.silence;
  }

  boolean isAlive(Row row) {
    return silence(row) < TERM;
  }

  /** A node other than this one that is ready, and was heard of just now. */
  Optional<Row> standbyOf(String run) {
    return rows.stream()
        .filter(row -> !row.run().equals(run) && row.state() == State.READY)
        .filter(row -> silence(row) >= 0 && silence(row) < TERM / 3)
        .findFirst();
  }

  /**
   * The owner once {@code self} has had its say. It takes over only from the dead, and hands over
   * only what is its own, so a live owner always knows that it is one no longer.
   */
  String owner(String present, Row self) {
    if (present.equals(self.run())) {
      return self.state() == State.READY
          ? present
          : standbyOf(present).map(Row::run).orElse(present);
    }
    boolean lives = rows.stream().anyMatch(row -> row.run().equals(present) && isAlive(row));
    return lives || self.state() == State.DRAINING ? present : self.run();
  }
}
