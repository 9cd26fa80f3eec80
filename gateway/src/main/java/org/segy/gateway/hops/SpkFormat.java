package org.segy.gateway.hops;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Text;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;

/** An SPK as an operator writes it, and as it is sealed. No error quotes any of it. */
public final class SpkFormat {
  private static final byte VERSION = 1;
  private static final int RAND_OCTETS = 16;
  private static final int RECORD_OCTETS = 1 + Integer.BYTES + TransportedKey.OCTETS + RAND_OCTETS;
  private static final Pattern LINE =
      Pattern.compile("(?i)(key|id|rand)\\h*[:=]\\h*[\"']?(?:0x)?([0-9a-f][0-9a-f:\\h-]*)[\"']?");

  private SpkFormat() {}

  /** Reads the lines {@code key:}, {@code id:} and {@code rand:}, each with a value in hex. */
  public static TransportedKey read(byte[] file) throws RefusedException {
    Map<String, String> values = values(file);
    int id = ByteBuffer.wrap(octets(values, "id", Integer.BYTES)).getInt();
    try (Secret key = Secret.takeFrom(octets(values, "key", TransportedKey.OCTETS))) {
      return new TransportedKey(key, new KeyId(id), octets(values, "rand", RAND_OCTETS));
    }
  }

  private static Map<String, String> values(byte[] file) throws RefusedException {
    List<String> lines;
    try {
      lines = Text.decode(file).lines().toList();
    } catch (MikeySakkeException e) {
      throw new RefusedException(e);
    }
    Map<String, String> values = new HashMap<>();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).replaceFirst("#.*", "").replaceAll("[\\h\\x1a]", " ").strip();
      Matcher entry = LINE.matcher(line);
      if (line.isEmpty()) {
        continue;
      } else if (!entry.matches()) {
        throw malformed(
            "line " + (i + 1) + " is not \"key:\", \"id:\" or \"rand:\" and hex digits");
      }
      String name = entry.group(1).toLowerCase(Locale.ROOT);
      if (values.put(name, entry.group(2).replaceAll("[: -]", "")) != null) {
        throw malformed("line " + (i + 1) + " gives the " + name + " a second time");
      }
    }
    return values;
  }

  private static byte[] octets(Map<String, String> values, String name, int length)
      throws RefusedException {
    String hex = values.getOrDefault(name, "");
    if (hex.length() != 2 * length) {
      throw malformed(
          "the SPK's " + name + " needs " + 2 * length + " hex digits, and has " + hex.length());
    }
    return HexFormat.of().parseHex(hex);
  }

  /** A version, the ID, the key and the RAND. */
  static Secret encode(TransportedKey spk) {
    ByteBuffer record = ByteBuffer.allocate(RECORD_OCTETS).put(VERSION).putInt(spk.id().value());
    return Secret.takeFrom(spk.key().expose(record::put).put(spk.rand()).array());
  }

  static TransportedKey decode(Secret record) throws RefusedException {
    return record.expose(
        octets -> {
          if (octets.length != RECORD_OCTETS || octets[0] != VERSION) {
            throw new RefusedException(
                Refusal.STORE_UNAVAILABLE, "a sealed SPK is of an unknown version");
          }
          int keyAt = 1 + Integer.BYTES;
          int randAt = keyAt + TransportedKey.OCTETS;
          KeyId id = new KeyId(ByteBuffer.wrap(octets).getInt(1));
          try (Secret key = Secret.takeFrom(Arrays.copyOfRange(octets, keyAt, randAt))) {
            return new TransportedKey(key, id, Arrays.copyOfRange(octets, randAt, RECORD_OCTETS));
          }
        });
  }

  private static RefusedException malformed(String detail) {
    return new RefusedException(Refusal.MALFORMED, detail);
  }
}
