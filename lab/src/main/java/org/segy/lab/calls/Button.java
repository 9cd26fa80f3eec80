package org.segy.lab.calls;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.floor.MalformedFloorException;
import org.segy.gateway.media.floor.MessageType;
import org.segy.gateway.media.srtp.MasterKey;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Sealer;
import org.segy.gateway.media.srtp.SrtcpReceiver;
import org.segy.gateway.media.srtp.Status;
import org.segy.mikeysakke.keys.TransportedKey;

/** A handset's floor control, under its site's SPK if there is one. */
public final class Button implements AutoCloseable {
  private static final int SPK_CS_ID = 6;

  private final DatagramSocket socket;
  private final int ssrc = ThreadLocalRandom.current().nextInt();
  private final Optional<Sealer> sealer;
  private final Optional<SrtcpReceiver> receiver;
  private @Nullable InetSocketAddress gateway;
  private long index;

  Button(InetAddress host, Optional<TransportedKey> spk) throws IOException {
    socket = Voice.open(host);
    Optional<MasterKey> key = spk.map(shared -> MasterKey.derive(shared, SPK_CS_ID));
    sealer = key.map(Sealer::srtcp);
    receiver = key.map(SrtcpReceiver::new);
  }

  int port() {
    return socket.getLocalPort();
  }

  void aimAt(InetSocketAddress address) {
    gateway = address;
  }

  public void send(FloorMessage message) throws IOException {
    byte[] plain = message.from(ssrc).encode();
    Packet packet = Packet.of(plain);
    sealer.ifPresent(srtcp -> srtcp.seal(Packet.of(plain), index++, packet));
    socket.send(
        new DatagramPacket(packet.toByteArray(), packet.length(), Objects.requireNonNull(gateway)));
  }

  /** The next datagram, as it is on the wire. */
  public byte[] awaitDatagram() throws IOException {
    return Voice.receive(socket);
  }

  /** The next message of a type. Those of other types are passed over. */
  public FloorMessage await(MessageType type) throws IOException {
    while (true) {
      byte[] datagram = awaitDatagram();
      Packet plain = Packet.of(datagram);
      Status status =
          receiver.map(srtcp -> srtcp.open(Packet.of(datagram), plain)).orElse(Status.OK);
      if (status != Status.OK) {
        throw new IOException("a floor message does not open: " + status);
      }
      try {
        for (FloorMessage message : FloorMessage.decode(plain.toByteArray())) {
          if (message.type() == type) {
            return message;
          }
        }
      } catch (MalformedFloorException e) {
        throw new IOException("a floor message is malformed", e);
      }
    }
  }

  @Override
  public void close() {
    socket.close();
  }
}
