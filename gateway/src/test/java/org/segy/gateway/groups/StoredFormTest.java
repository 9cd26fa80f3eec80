package org.segy.gateway.groups;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.DriverManager;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.store.GroupKeyTable;
import org.segy.gateway.store.Store;
import org.segy.gateway.store.StoredKey;
import org.segy.kms.holder.RecordContext;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;

/** Version 1 of a stored group key, which every later release must still read. */
class StoredFormTest {
  /** From OpenSSL: the first half of the HMAC-SHA-256 of the label, under the key 00 01 ... 0f. */
  private static final String CHECK = "b36177366efa2ed0d3bcd880c95acf14";

  private static final String ROW =
      "INSERT INTO group_key VALUES ('police', 'fire', 1074016802, 1073741831, 'sip:a@x sip:b@x', 'sip:gms@x', 2,"
          + " x'4f7073', 1767225600000, 1767312000000, 1767225000000, 1767229200000, x'aabb', x'"
          + CHECK
          + "', x'01ff')";

  @Test
  void aRowItsCheckAndItsSealingContextAreAsTheyWere(@TempDir Path directory) throws Exception {
    Path file = directory.resolve("segy.db");
    try (Store store = Store.open(file);
        var sql = DriverManager.getConnection("jdbc:sqlite:" + file);
        var statement = sql.createStatement()) {
      statement.execute(ROW);
      StoredKey row = store.read(GroupKeyTable::held).get(0);

      Instant start = Instant.parse("2026-01-01T00:00:00Z");
      Secret secret = Secret.copyOf(HexFormat.of().parseHex("000102030405060708090a0b0c0d0e0f"));
      StoredKey expected =
          KeySeals.describe(
              new TransportedKey(secret, new KeyId(0x40043222), HexFormat.of().parseHex("aabb")),
              new StoredKey.Side("police", Optional.of("fire")),
              Optional.of(new KeyId(0x40000007)),
              "sip:gms@x",
              new KeyParameters(
                  KeyType.MKFC,
                  3,
                  Optional.of(start),
                  Optional.of(start.plusSeconds(86_400)),
                  "Ops",
                  List.of("sip:a@x", "sip:b@x")),
              start.minusSeconds(600));
      assertThat(row)
          .isEqualTo(expected.revokedAt(start.plusSeconds(3600)).withSealed(Optional.of("01ff")));
      assertThat(KeySeals.context(row))
          .isEqualTo(new RecordContext("group-key-1", "police\nfire\n40043222\nsip:a@x sip:b@x"));
    }
  }
}
