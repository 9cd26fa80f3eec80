package org.segy.gateway.mcdata.files;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.FileTable;
import org.segy.kms.holder.RecordContext;
import org.segy.mikeysakke.Secret;

class SpoolFileTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final Secret KEY =
      Secret.copyOf(
          HEX.parseHex("000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"));

  @TempDir Path folder;

  private Path write(byte[] content) throws RefusedException {
    Path file = folder.resolve(UUID.randomUUID().toString());
    try (SpoolFile.Writer out = new SpoolFile.Writer(file, KEY)) {
      out.write(content);
      assertThat(out.finish().size()).isEqualTo(content.length);
    }
    return file;
  }

  private static byte[] read(Path file, int size) throws RefusedException {
    try (SpoolFile.Reader in = new SpoolFile.Reader(file, KEY, size)) {
      return in.read(size + 1);
    }
  }

  /** The digest is of the same two chunks as OpenSSL's AES-GCM makes them. */
  @Test
  void versionOneIsFrozen() throws Exception {
    byte[] content = ByteBuffer.allocate(65_539).put(65_536, "end".getBytes(US_ASCII)).array();
    FileTable.Row row = new FileTable.Row("name", "fire", "source", 3, Instant.ofEpochMilli(4), "");
    Secret record = FileRecord.encode(KEY, List.of("aa", "bb"));

    assertThat(
            HEX.formatHex(
                MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(write(content)))))
        .isEqualTo("26088e599f97bb06014ada627c673f771c3b39b1b03cabd38b02e64ce79ddd27");
    assertThat(FileRecord.context(row))
        .isEqualTo(new RecordContext("hosted-file-1", "name\nfire\nsource\n3\n4"));
    assertThat(record.<String, RuntimeException>expose(HEX::formatHex))
        .startsWith("0001")
        .endsWith("1e1f6161206262");
    assertThat(FileRecord.key(record).sameAs(KEY)).isTrue();
    assertThat(FileRecord.hashes(record)).containsExactly("aa", "bb");
  }

  @Test
  void aFileThatIsChangedCutOrReorderedDoesNotOpen() throws Exception {
    byte[] content = new byte[2 * SpoolFile.CHUNK];
    new Random(1).nextBytes(content);
    Path file = write(content);
    assertThat(read(file, content.length)).isEqualTo(content);
    byte[] good = Files.readAllBytes(file);
    int half = good.length / 2;
    byte[] changed = good.clone();
    changed[half] ^= 1;

    for (byte[] damaged :
        List.of(
            changed,
            Arrays.copyOf(good, half),
            ByteBuffer.allocate(good.length).put(good, half, half).put(good, 0, half).array())) {
      Files.write(file, damaged);
      assertThatThrownBy(() -> read(file, content.length)).hasMessageContaining("the spool failed");
    }
  }
}
