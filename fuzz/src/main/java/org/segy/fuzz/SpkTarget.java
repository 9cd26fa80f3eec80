package org.segy.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import java.util.List;
import org.segy.gateway.hops.SpkFormat;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.keys.TransportedKey;

/** The file in which an operator gives an SPK. */
final class SpkTarget implements Target<TransportedKey> {
  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        "# police\nkey: %s\nID = 0x30000001\nrand: \"%s\"\n"
            .formatted("0f".repeat(16), "a1:".repeat(15) + "a1"));
  }

  @Override
  public TransportedKey parse(byte[] input) throws RefusedException {
    return SpkFormat.read(input);
  }

  @Override
  public void check(TransportedKey spk) throws RefusedException {
    HexFormat hex = HexFormat.of();
    String written =
        "key: %s\nid: %s\nrand: %s"
            .formatted(spk.key().expose(hex::formatHex), spk.id(), hex.formatHex(spk.rand()));
    Target.require(parse(written.getBytes(UTF_8)).sameAs(spk), "an SPK survives a round trip");
  }
}
