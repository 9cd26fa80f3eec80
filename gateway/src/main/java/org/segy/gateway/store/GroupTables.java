package org.segy.gateway.store;

import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.segy.gateway.policy.RefusedException;

/** Fetched group documents, the pseudo GMS's rosters, and the count of changes to groups. */
public final class GroupTables {
  private GroupTables() {}

  /** Grows with every change to a key, a regroup or a document. */
  public static long revision(Transaction transaction) throws RefusedException {
    return transaction.query("SELECT revision FROM group_revision", row -> row.getLong(1)).get(0);
  }

  static void advance(Transaction transaction) throws RefusedException {
    transaction.update("UPDATE group_revision SET revision = revision + 1");
  }

  public static void putDocument(
      Transaction transaction, String group, String home, String digest, byte[] content)
      throws RefusedException {
    transaction.update(
        "INSERT INTO group_document (group_id, home, digest, content) VALUES (?, ?, ?, ?)"
            + " ON CONFLICT (group_id) DO UPDATE"
            + " SET home = excluded.home, digest = excluded.digest, content = excluded.content",
        group,
        home,
        digest,
        content);
    advance(transaction);
  }

  public static void removeDocument(Transaction transaction, String group) throws RefusedException {
    transaction.update("DELETE FROM group_document WHERE group_id = ?", group);
    advance(transaction);
  }

  public static Optional<String> documentDigest(Transaction transaction, String group, String home)
      throws RefusedException {
    String sql = "SELECT digest FROM group_document WHERE group_id = ? AND home = ?";
    return transaction.query(sql, row -> row.getString(1), group, home).stream().findFirst();
  }

  public static Optional<byte[]> document(Transaction transaction, String group)
      throws RefusedException {
    String sql = "SELECT content FROM group_document WHERE group_id = ?";
    return transaction.query(sql, row -> row.getBytes(1), group).stream().findFirst();
  }

  public static Set<String> roster(Transaction transaction, StoredKey.Side side, String group)
      throws RefusedException {
    String sql =
        "SELECT members FROM group_roster WHERE issuer = ? AND made_for = ? AND group_id = ?";
    return transaction
        .query(sql, row -> row.getString(1), side.issuer(), side.madeFor().orElse(""), group)
        .stream()
        .flatMap(members -> Stream.of(members.split(" ", -1)))
        .filter(member -> !member.isEmpty())
        .collect(Collectors.toSet());
  }

  public static void putRoster(
      Transaction transaction, StoredKey.Side side, String group, Set<String> members)
      throws RefusedException {
    transaction.update(
        "INSERT INTO group_roster (issuer, made_for, group_id, members) VALUES (?, ?, ?, ?)"
            + " ON CONFLICT (issuer, made_for, group_id) DO UPDATE SET members = excluded.members",
        side.issuer(),
        side.madeFor().orElse(""),
        group,
        String.join(" ", members));
  }
}
