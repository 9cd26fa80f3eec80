package org.segy.gateway.mcdata.files;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.segy.gateway.store.FileTable;
import org.segy.kms.holder.RecordContext;
import org.segy.mikeysakke.Secret;

/**
 * What is sealed for a hosted file, version 1: its key, and then its hashes as text. They are
 * sealed because a hash tells a known file from another.
 */
final class FileRecord {
  private FileRecord() {}

  /** Whoever can write to the store still cannot cut a file short, prolong it or pass it on. */
  static RecordContext context(FileTable.Row row) {
    return new RecordContext(
        "hosted-file-1",
        String.join(
            "\n",
            row.name(),
            row.peer(),
            row.source(),
            Long.toString(row.size()),
            Long.toString(row.expiry().toEpochMilli())));
  }

  static Secret encode(Secret key, List<String> hashes) {
    byte[] text = String.join(" ", hashes).getBytes(US_ASCII);
    ByteBuffer record = ByteBuffer.allocate(key.length() + text.length);
    return Secret.takeFrom(key.expose(record::put).put(text).array());
  }

  static Secret key(Secret record) {
    return record.expose(octets -> Secret.takeFrom(Arrays.copyOf(octets, SpoolFile.KEY_OCTETS)));
  }

  static List<String> hashes(Secret record) {
    return record.expose(
        octets ->
            List.of(
                new String(
                        octets,
                        SpoolFile.KEY_OCTETS,
                        octets.length - SpoolFile.KEY_OCTETS,
                        US_ASCII)
                    .split(" ", -1)));
  }
}
