package org.segy.gateway.mcdata;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.segy.gateway.store.DataKeyTable;
import org.segy.gateway.store.Digests;
import org.segy.kms.holder.RecordContext;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;

/** What is sealed for a PCK of MCData, version 1: the key, and then its RAND. */
final class PairKeyRecord {
  private PairKeyRecord() {}

  /** Whoever can write to the store still cannot give a key to other users, or let it cross. */
  static RecordContext context(DataKeyTable.Row row) {
    DataKeyTable.Pair pair = row.pair();
    return new RecordContext(
        "data-key-1",
        Digests.of(
            pair.peer(),
            pair.own(),
            pair.far(),
            row.id().toString(),
            row.origin().name(),
            row.certificates()));
  }

  static Secret encode(TransportedKey key) {
    ByteBuffer record = ByteBuffer.allocate(TransportedKey.OCTETS + key.rand().length);
    return Secret.takeFrom(key.key().expose(record::put).put(key.rand()).array());
  }

  static TransportedKey decode(Secret record, KeyId id) {
    return record.expose(
        octets -> {
          try (Secret key = Secret.takeFrom(Arrays.copyOf(octets, TransportedKey.OCTETS))) {
            return new TransportedKey(
                key, id, Arrays.copyOfRange(octets, TransportedKey.OCTETS, octets.length));
          }
        });
  }
}
