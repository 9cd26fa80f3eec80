package org.segy.gateway.mcdata.files;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.segy.gateway.mcdata.wire.FileMetadata;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** The size and hashes of the octets that have gone by. */
final class Measure {
  private final Map<String, MessageDigest> digests = new LinkedHashMap<>();
  private long size;

  Measure() {
    try {
      for (String algorithm : FileMetadata.HASHES) {
        digests.put(algorithm, MessageDigest.getInstance(algorithm));
      }
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-1 and SHA-256", e);
    }
  }

  void add(byte[] octets) {
    size += octets.length;
    digests.values().forEach(digest -> digest.update(octets));
  }

  long size() {
    return size;
  }

  /** Ends the measuring. The hashes are in hex, in the order of {@link FileMetadata#HASHES}. */
  List<String> hashes() {
    return digests.values().stream()
        .map(digest -> HexFormat.of().formatHex(digest.digest()))
        .toList();
  }

  /** Ends the measuring, and refuses a file that is not the one that was offered. */
  void requireFit(FileMetadata offered) throws RefusedException {
    if (!offered.sizes().stream().allMatch(Long.toString(size)::equals)) {
      throw new RefusedException(
          Refusal.BAD_PAYLOAD, "the file has " + size + " octets, not the size that was offered");
    }
    List<String> hashes = hashes();
    for (int i = 0; i < hashes.size(); i++) {
      String algorithm = FileMetadata.HASHES.get(i);
      if (!offered.hashes(algorithm).stream().allMatch(hashes.get(i)::equals)) {
        throw new RefusedException(
            Refusal.BAD_PAYLOAD,
            "the file does not have the " + algorithm + " hash that was offered");
      }
    }
  }
}
