package org.segy.gateway.mcdata;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.segy.gateway.store.DataKeyTable;
import org.segy.kms.holder.RecordContext;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;

/** A change that fails this test would lose every stored PCK. */
class PairKeyRecordTest {
  private static final HexFormat HEX = HexFormat.of();

  @Test
  void versionOneIsFrozen() {
    KeyId id = new KeyId(0x10000001);
    DataKeyTable.Row row =
        new DataKeyTable.Row(
            new DataKeyTable.Pair("police", "sip:a@p", "sip:b@f"),
            id,
            DataKeyTable.Origin.PEER,
            "aa bb",
            "",
            Instant.EPOCH,
            Instant.EPOCH,
            "");
    Secret record = Secret.copyOf(HEX.parseHex("11".repeat(16) + "22".repeat(17)));
    TransportedKey key =
        new TransportedKey(
            Secret.copyOf(HEX.parseHex("11".repeat(16))), id, HEX.parseHex("22".repeat(17)));

    assertThat(PairKeyRecord.context(row))
        .isEqualTo(
            new RecordContext(
                "data-key-1", "4273c78510f80ba6301cba5ebd7dd00be4774773276c1b83d794fdd5b006b3e9"));
    assertThat(PairKeyRecord.decode(record, id).sameAs(key)).isTrue();
    assertThat(PairKeyRecord.encode(key).sameAs(record)).isTrue();
  }
}
