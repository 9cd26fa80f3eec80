package org.segy.kms.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.segy.kms.holder.ClientKeys;
import org.segy.kms.text.Text;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;

/** A client's TrK and InK as lines of {@code name: value}, to be carried to it by hand. */
public final class ClientKeysText {
  private static final HexFormat HEX = HexFormat.of();
  private static final List<String> NAMES = List.of("user", "trk-id", "trk", "ink-id", "ink");

  private ClientKeysText() {}

  public static byte[] write(ClientKeys keys) {
    return "user: %s\ntrk-id: %s\ntrk: %s\nink-id: %s\nink: %s\n"
        .formatted(
            keys.uri(),
            keys.transportKeyId(),
            keys.transportKey().<String, RuntimeException>expose(HEX::formatHex),
            keys.integrityKeyId(),
            keys.integrityKey().<String, RuntimeException>expose(HEX::formatHex))
        .getBytes(UTF_8);
  }

  /** Without an InK, the TrK signs (TS 33.180 D.2). No error repeats a value. */
  public static ClientKeys read(byte[] octets) throws MikeySakkeException {
    Map<String, String> values = new HashMap<>();
    for (String line : Text.decode(octets).lines().map(String::strip).toList()) {
      if (!line.isEmpty() && !line.startsWith("#")) {
        String[] parts = line.split("\\h*[:=]\\h*", 2);
        String name = parts[0].toLowerCase(Locale.ROOT);
        if (parts.length < 2 || !NAMES.contains(name) || values.put(name, parts[1]) != null) {
          throw fault(
              "each line is one of " + NAMES + ", a colon and a value, and none comes twice");
        }
      }
    }
    String user = values.getOrDefault("user", "");
    if (user.isEmpty()) {
      throw fault("\"user\" is missing");
    }
    String signer = values.containsKey("ink") || values.containsKey("ink-id") ? "ink" : "trk";
    return new ClientKeys(
        user,
        id(values, "trk-id"),
        Secret.takeFrom(hex(values, "trk", List.of(64))),
        id(values, signer + "-id"),
        Secret.takeFrom(hex(values, signer, List.of(32, 64))));
  }

  private static KeyId id(Map<String, String> values, String name) throws MikeySakkeException {
    return new KeyId(ByteBuffer.wrap(hex(values, name, List.of(8))).getInt());
  }

  private static byte[] hex(Map<String, String> values, String name, List<Integer> lengths)
      throws MikeySakkeException {
    String digits = values.getOrDefault(name, "").replaceAll("^0[xX]|[\\h:]", "");
    if (!lengths.contains(digits.length()) || !digits.chars().allMatch(HexFormat::isHexDigit)) {
      throw fault(
          "\""
              + name
              + "\" must be "
              + lengths.stream().map(String::valueOf).collect(Collectors.joining(" or "))
              + " hex digits");
    }
    return HEX.parseHex(digits);
  }

  private static MikeySakkeException fault(String detail) {
    return new MikeySakkeException(Defect.MALFORMED, detail);
  }
}
