package org.segy.gateway.store;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.segy.gateway.policy.RefusedException;

/** What members have shown of themselves, at whichever node. */
public final class MemberTables {
  private MemberTables() {}

  /** For each group, the last few who have joined, the latest first. */
  public static Map<String, List<String>> joiners(Transaction transaction) throws RefusedException {
    return transaction
        .query(
            "SELECT group_id, members FROM group_joiner",
            row -> Map.entry(row.getString(1), List.of(row.getString(2).split(" ", -1))))
        .stream()
        .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  public static void putJoiners(Transaction transaction, String group, List<String> members)
      throws RefusedException {
    transaction.update(
        "INSERT INTO group_joiner (group_id, members) VALUES (?, ?)"
            + " ON CONFLICT (group_id) DO UPDATE SET members = excluded.members",
        group,
        String.join(" ", members));
  }

  public static boolean hasLeft(Transaction transaction, String group, String member)
      throws RefusedException {
    String sql = "SELECT 1 FROM group_leaver WHERE group_id = ? AND member = ?";
    return !transaction.query(sql, row -> true, group, member).isEmpty();
  }

  /** Only the latest {@code most} are kept, since a peer chooses its members' names. */
  public static void addLeaver(Transaction transaction, String group, String member, int most)
      throws RefusedException {
    String latest = "SELECT COALESCE(MAX(serial), 0) FROM group_leaver";
    long serial = transaction.query(latest, row -> row.getLong(1)).get(0) + 1;
    transaction.update(
        "INSERT INTO group_leaver (group_id, member, serial) VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
        group,
        member,
        serial);
    transaction.update("DELETE FROM group_leaver WHERE serial <= ?", serial - most);
  }

  public static void removeLeaver(Transaction transaction, String group, String member)
      throws RefusedException {
    transaction.update("DELETE FROM group_leaver WHERE group_id = ? AND member = ?", group, member);
  }
}
