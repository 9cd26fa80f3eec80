package org.segy.gateway.media.srtp;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;

/** Packets and keys for the media tests. */
public final class Samples {
  private Samples() {}

  public static byte[] hex(String spaced) {
    return HexFormat.of().parseHex(spaced.replaceAll("\\s", ""));
  }

  public static String hex(Packet packet) {
    return HexFormat.of().formatHex(packet.toByteArray());
  }

  public static byte[] octets(int length, Random random) {
    byte[] octets = new byte[length];
    random.nextBytes(octets);
    return octets;
  }

  public static TransportedKey key(String key, String id, String rand) {
    return new TransportedKey(
        Secret.copyOf(hex(key)), new KeyId(HexFormat.fromHexDigits(id)), hex(rand));
  }

  public static MasterKey masterKey(Suite suite, int mkiOctets, Random random) {
    Secret keyAndSalt = Secret.copyOf(octets(suite.keyAndSaltOctets(), random));
    return MasterKey.of(suite, keyAndSalt, octets(mkiOctets, random));
  }

  /** Payload type 97, with a timestamp that follows the index. */
  public static Packet rtp(int ssrc, long index, byte[] payload) {
    ByteBuffer packet = ByteBuffer.allocate(12 + payload.length);
    packet.putShort((short) 0x8061).putShort((short) index).putInt((int) index * 320).putInt(ssrc);
    return Packet.of(packet.put(payload).array());
  }

  public static byte[] payload(Packet rtp) {
    return Arrays.copyOfRange(rtp.toByteArray(), Rtp.headerLength(rtp), rtp.length());
  }

  /** A receiver report with one block. */
  public static Packet report(int ssrc, int about, int highestSequence) {
    ByteBuffer packet = ByteBuffer.allocate(32).putInt(0x81c90007).putInt(ssrc);
    return Packet.of(packet.putInt(about).putInt(0).putInt(highestSequence).array());
  }

  public static Packet seal(Sealer sealer, Packet plain, long index) {
    Packet sealed = new Packet();
    sealer.seal(plain, index, sealed);
    return sealed;
  }

  /** A packet that differs from this one: a bit flipped, an octet replaced, cut short or longer. */
  public static byte[] mutate(byte[] packet, Random random) {
    byte[] changed = packet.clone();
    int at = random.nextInt(packet.length);
    switch (random.nextInt(4)) {
      case 0 -> changed[at] ^= (byte) (1 << random.nextInt(8));
      case 1 -> changed[at] += (byte) (1 + random.nextInt(255));
      case 2 -> changed = Arrays.copyOf(packet, at);
      default -> changed = Arrays.copyOf(packet, packet.length + 1 + random.nextInt(3));
    }
    return changed;
  }
}
