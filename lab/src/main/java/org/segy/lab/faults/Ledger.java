package org.segy.lab.faults;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.segy.lab.Segy;
import org.segy.lab.calls.Receptionist;
import org.segy.mikeysakke.keys.KeyId;

/** What peers have seen the gateway do, and what must therefore be in its store. */
final class Ledger {
  private final Set<KeyId> callKeys = ConcurrentHashMap.newKeySet();
  private final Set<KeyId> groupKeys = ConcurrentHashMap.newKeySet();

  /** A call under this PCK has rung at the far peer. */
  void rang(KeyId pck) {
    callKeys.add(pck);
  }

  /** The gateway has acknowledged this group key, or has given it to a member. */
  void acknowledged(KeyId gmk) {
    groupKeys.add(gmk);
  }

  int groupKeys() {
    return groupKeys.size();
  }

  /** Whatever is missing. Traffic must be still. */
  List<String> losses(Testbed bed) throws IOException, SQLException {
    List<String> losses = new ArrayList<>();
    Segy.Outcome verified = bed.gateway.run("audit", "verify");
    if (verified.exitCode() != 0) {
      losses.add("the audit log does not verify: " + verified.err());
    }
    Set<String> audited = new HashSet<>();
    Map<String, Long> crossings = new HashMap<>();
    for (String row : column(bed, "SELECT record FROM audit")) {
      JsonObject record = new JsonObject(row);
      if (!record.containsKey("refused") && !record.containsKey("outcome")) {
        audited.add(record.getString("key_id", ""));
        if (record.getString("event").equals("call")) {
          crossings.merge(record.getString("to"), 1L, Long::sum);
        }
      }
    }
    for (Receptionist peer : bed.sites()) {
      long recorded = crossings.getOrDefault(peer.site().toString(), 0L);
      if (recorded < peer.invites()) {
        losses.add(
            "%s had %d calls, of which %d are audited"
                .formatted(peer.site(), peer.invites(), recorded));
      }
    }
    Set<String> stored =
        new HashSet<>(column(bed, "SELECT printf('%08x', key_id & 4294967295) FROM group_key"));
    Stream.concat(callKeys.stream(), groupKeys.stream())
        .filter(id -> !audited.contains(id.toString()))
        .forEach(id -> losses.add("no audit record names the key " + id));
    groupKeys.stream()
        .filter(id -> !stored.contains(id.toString()))
        .forEach(id -> losses.add("the store has lost the group key " + id));
    return losses;
  }

  private static List<String> column(Testbed bed, String sql) throws SQLException {
    try (var store =
            DriverManager.getConnection(
                "jdbc:sqlite:" + bed.gateway.directory().resolve("segy.db"));
        var query = store.prepareStatement(sql);
        var rows = query.executeQuery()) {
      List<String> values = new ArrayList<>();
      while (rows.next()) {
        values.add(rows.getString(1));
      }
      return values;
    }
  }
}
