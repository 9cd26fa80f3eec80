package org.segy.gateway.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.StoredKey.Side;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.mikey.KeyParameters;

/** The sealed GMKs and MKFCs. */
public final class GroupKeyTable {
  private static final HexFormat HEX = HexFormat.of();
  private static final String WHICH = " WHERE issuer = ? AND made_for = ? AND key_id = ?";

  private GroupKeyTable() {}

  public static Optional<StoredKey> find(Transaction transaction, Side side, KeyId id)
      throws RefusedException {
    String sql = "SELECT * FROM group_key" + WHICH;
    return transaction
        .query(sql, GroupKeyTable::row, side.issuer(), side.madeFor().orElse(""), number(id))
        .stream()
        .findFirst();
  }

  /** Those that have not been erased, in the order of their activation. */
  public static List<StoredKey> held(Transaction transaction) throws RefusedException {
    return transaction.query(
        "SELECT * FROM group_key WHERE sealed IS NOT NULL ORDER BY activation, dated, key_id",
        GroupKeyTable::row);
  }

  /** The latest {@link StoredKey#dated} on a side. */
  public static Optional<Instant> latestDate(Transaction transaction, Side side)
      throws RefusedException {
    return transaction
        .query(
            "SELECT dated FROM group_key WHERE issuer = ? AND made_for = ? ORDER BY dated DESC LIMIT 1",
            row -> Instant.ofEpochMilli(row.getLong(1)),
            side.issuer(),
            side.madeFor().orElse(""))
        .stream()
        .findFirst();
  }

  /** Adds a key, or replaces the one with its ID. */
  public static void put(Transaction transaction, StoredKey key) throws RefusedException {
    String madeFor = key.side().madeFor().orElse("");
    KeyParameters about = key.parameters();
    transaction.update(
        "DELETE FROM group_key" + WHICH, key.side().issuer(), madeFor, number(key.id()));
    transaction.update(
        "INSERT INTO group_key (issuer, made_for, key_id, mirrors, group_ids, signer, status, label,"
            + " activation, expiry, dated, revoked, rand, key_check, sealed)"
            + " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        key.side().issuer(),
        madeFor,
        number(key.id()),
        key.mirrors().map(GroupKeyTable::number).orElse(null),
        String.join(" ", about.groups()),
        key.signer(),
        about.status(),
        about.text().getBytes(UTF_8),
        key.activation(),
        about.expiry().orElse(null),
        key.dated(),
        key.revoked().orElse(null),
        HEX.parseHex(key.rand()),
        HEX.parseHex(key.check()),
        key.sealed().map(HEX::parseHex).orElse(null));
    GroupTables.advance(transaction);
  }

  private static long number(KeyId id) {
    return Integer.toUnsignedLong(id.value());
  }

  private static StoredKey row(ResultSet row) throws SQLException {
    KeyId id = new KeyId((int) row.getLong("key_id"));
    return new StoredKey(
        new Side(
            row.getString("issuer"),
            Optional.of(row.getString("made_for")).filter(peer -> !peer.isEmpty())),
        id,
        optional(row, "mirrors").map(number -> new KeyId(number.intValue())),
        row.getString("signer"),
        new KeyParameters(
            id.type(),
            row.getInt("status"),
            optional(row, "activation").map(Instant::ofEpochMilli),
            optional(row, "expiry").map(Instant::ofEpochMilli),
            new String(row.getBytes("label"), UTF_8),
            List.of(row.getString("group_ids").split(" ", -1))),
        Instant.ofEpochMilli(row.getLong("dated")),
        optional(row, "revoked").map(Instant::ofEpochMilli),
        HEX.formatHex(row.getBytes("rand")),
        HEX.formatHex(row.getBytes("key_check")),
        Optional.ofNullable(row.getBytes("sealed")).map(HEX::formatHex));
  }

  private static Optional<Long> optional(ResultSet row, String column) throws SQLException {
    long value = row.getLong(column);
    return row.wasNull() ? Optional.empty() : Optional.of(value);
  }
}
