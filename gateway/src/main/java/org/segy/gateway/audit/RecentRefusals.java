package org.segy.gateway.audit;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.segy.gateway.policy.Refusal;

/**
 * The latest refusal of each kind, for the status page. They are kept in memory, so that they show
 * even when the store is the cause, and by kind, so that a flood hides nothing else. Thread-safe.
 */
public final class RecentRefusals {
  private static final int MAX_KINDS = 30;

  /** What was asked, by which peer if that is known, and why it was refused. */
  public record Kind(String request, String peer, Refusal reason) {}

  /** The time and the detail are those of the last of {@code count} refusals. */
  public record Entry(Kind kind, long count, Instant time, String detail) {}

  private final Map<Kind, Entry> entries = new LinkedHashMap<>();

  synchronized void add(Instant time, AuditEvent attempt, Refusal reason, String detail) {
    Kind kind = new Kind(attempt.name(), attempt.peer(), reason);
    Entry earlier = entries.remove(kind);
    entries.put(kind, new Entry(kind, earlier == null ? 1 : earlier.count() + 1, time, detail));
    if (entries.size() > MAX_KINDS) {
      entries.remove(entries.keySet().iterator().next());
    }
  }

  /** The newest first. */
  public synchronized List<Entry> list() {
    List<Entry> list = new ArrayList<>(entries.values());
    Collections.reverse(list);
    return list;
  }
}
