package org.segy.gateway.groups;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.MemberTables;
import org.segy.gateway.store.Store;

/**
 * The last few members who have shown themselves in each group. They go through the store, because
 * the node that subscribes in a member's name need not be the one that the member came to.
 */
final class Joiners {
  private static final int MOST = 16;

  private final Store store;
  private final Map<String, List<String>> unwritten = new ConcurrentHashMap<>();
  private volatile Map<String, List<String>> stored = Map.of();

  Joiners(Store store) {
    this.store = store;
  }

  /** Never blocks. */
  void add(String group, String member) {
    if (!stored.getOrDefault(group, List.of()).contains(member)) {
      unwritten.merge(group, List.of(member), (old, more) -> latest(more, old));
    }
  }

  /** The latest first. Never blocks. */
  List<String> of(String group) {
    return latest(unwritten.getOrDefault(group, List.of()), stored.getOrDefault(group, List.of()));
  }

  /** Exchanges news with the store. It blocks. */
  synchronized void share() throws RefusedException {
    Map<String, List<String>> news = Map.copyOf(unwritten);
    if (!news.isEmpty()) {
      store.write(
          transaction -> {
            Map<String, List<String>> before = MemberTables.joiners(transaction);
            for (Map.Entry<String, List<String>> group : news.entrySet()) {
              List<String> old = before.getOrDefault(group.getKey(), List.of());
              MemberTables.putJoiners(transaction, group.getKey(), latest(group.getValue(), old));
            }
          });
    }
    stored = store.read(MemberTables::joiners);
    news.forEach(unwritten::remove);
  }

  private static List<String> latest(List<String> newer, List<String> older) {
    return Stream.concat(newer.stream(), older.stream()).distinct().limit(MOST).toList();
  }
}
