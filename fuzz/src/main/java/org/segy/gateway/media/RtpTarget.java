package org.segy.gateway.media;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.segy.fuzz.Examples;
import org.segy.fuzz.Target;
import org.segy.gateway.media.srtp.GroupTrailer;
import org.segy.gateway.media.srtp.MasterKey;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Rtcp;
import org.segy.gateway.media.srtp.Rtp;
import org.segy.gateway.media.srtp.Sealer;
import org.segy.gateway.media.srtp.SrtcpReceiver;
import org.segy.gateway.media.srtp.SrtpReceiver;
import org.segy.gateway.media.srtp.Status;
import org.segy.gateway.media.srtp.Suite;

/** RTP, RTCP and their protected forms. A bad packet gets a status, so nothing may be thrown. */
@NullMarked
public final class RtpTarget implements Target<Packet> {
  private final Reports reports = new Reports();
  private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
  private final Protection clear =
      new Protection(new IndexSupplies((counter, count) -> 0, meters), new Meters(meters));
  private final List<MasterKey> keys =
      Stream.of(Suite.values())
          .map(suite -> MasterKey.of(suite, Examples.secret(suite.keyAndSaltOctets()), new byte[4]))
          .toList();

  @Override
  public List<byte[]> seeds() {
    return Stream.of(
            "8000000100000140000000071122334455667788",
            "b16100020000028000000007" + "00000009" + "bede000110ff0000" + "aa".repeat(35) + "01",
            "81c8000c00000007" + "00".repeat(44),
            "80c9000100000007")
        .map(HexFormat.of()::parseHex)
        .toList();
  }

  @Override
  public Packet parse(byte[] input) {
    return Packet.of(Arrays.copyOf(input, Math.min(input.length, Packet.MAX_OCTETS)));
  }

  @Override
  public void check(Packet packet) {
    for (MasterKey key : keys) {
      checkSpeech(packet, key);
      checkControl(packet, key);
    }
    if (Rtcp.hasHeader(packet) && reports.translate(packet, null, null, clear) == Outcome.OK) {
      Target.require(packet.length() % Integer.BYTES == 0, "a report is whole words");
    }
  }

  private static void checkSpeech(Packet packet, MasterKey key) {
    Packet sealed = new Packet();
    Packet opened = new Packet();
    try (Sealer sealer = Sealer.srtp(key);
        SrtpReceiver receiver = new SrtpReceiver(key)) {
      Target.require(receiver.open(packet, opened) != Status.OK, "a forgery is refused");
      for (GroupTrailer trailer : GroupTrailer.values()) {
        if (trailer.offset(packet) >= 0) {
          Target.require(trailer.open(receiver, packet, opened) != Status.OK, "so is a group's");
        }
      }
      if (Rtp.headerLength(packet) > 0) {
        VoiceActivity.isIn(packet);
        sealer.seal(packet, Rtp.sequence(packet), sealed);
        requireOpened(receiver.open(sealed, opened), opened, packet);
        Target.require(receiver.open(sealed, opened) == Status.REPLAYED, "a replay is refused");
      }
    }
  }

  private static void checkControl(Packet packet, MasterKey key) {
    Packet sealed = new Packet();
    Packet opened = new Packet();
    try (Sealer sealer = Sealer.srtcp(key);
        SrtcpReceiver receiver = new SrtcpReceiver(key)) {
      Target.require(receiver.open(packet, opened) != Status.OK, "a forgery is refused");
      if (Rtcp.hasHeader(packet)) {
        sealer.seal(packet, 1, sealed);
        requireOpened(receiver.open(sealed, opened), opened, packet);
        Target.require(receiver.open(sealed, opened) == Status.REPLAYED, "a replay is refused");
      }
    }
  }

  private static void requireOpened(Status status, Packet opened, Packet original) {
    Target.require(
        status == Status.OK && Arrays.equals(opened.toByteArray(), original.toByteArray()),
        "a sealed packet opens as it was");
  }
}
