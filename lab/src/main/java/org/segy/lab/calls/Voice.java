package org.segy.lab.calls;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.media.srtp.MasterKey;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Sealer;
import org.segy.gateway.media.srtp.SrtpReceiver;
import org.segy.gateway.media.srtp.Status;

/** A handset's speech. Its sequence number rolls over after {@link #BEFORE_ROLL_OVER} packets. */
public final class Voice implements AutoCloseable {
  public static final int BEFORE_ROLL_OVER = 5;

  private static final int HEADER_OCTETS = 12;
  private static final int PAYLOAD_TYPE = 97;
  private static final int TICKS_PER_PACKET = 320;

  private final InetAddress host;
  private final int ssrc = ThreadLocalRandom.current().nextInt();
  private DatagramSocket socket;
  private long index = 0x10000 - BEFORE_ROLL_OVER;
  private Optional<Sealer> sealer = Optional.empty();
  private Optional<SrtpReceiver> receiver = Optional.empty();
  private Optional<GroupCipher> group = Optional.empty();
  private @Nullable InetSocketAddress gateway;
  private byte[] lastOnWire = new byte[0];

  Voice(InetAddress host) throws IOException {
    this.host = host;
    this.socket = open(host);
  }

  static DatagramSocket open(InetAddress host) throws IOException {
    DatagramSocket socket = new DatagramSocket(0, host);
    socket.setSoTimeout((int) Line.PATIENCE.toMillis());
    return socket;
  }

  static byte[] receive(DatagramSocket socket) throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[Packet.MAX_OCTETS], Packet.MAX_OCTETS);
    socket.receive(packet);
    return Arrays.copyOf(packet.getData(), packet.getLength());
  }

  int port() {
    return socket.getLocalPort();
  }

  /** Takes another port, which the next offer announces. */
  public void move() throws IOException {
    DatagramSocket next = open(host);
    socket.close();
    socket = next;
  }

  void aimAt(InetSocketAddress address) {
    gateway = address;
  }

  public InetSocketAddress gateway() {
    return Objects.requireNonNull(gateway);
  }

  void sendWith(MasterKey key) {
    sealer = Optional.of(Sealer.srtp(key));
  }

  void receiveWith(MasterKey key) {
    receiver = Optional.of(new SrtpReceiver(key));
  }

  /** Speaks and listens under a group's keys. */
  public void use(GroupCipher cipher) {
    group = Optional.of(cipher);
  }

  public GroupCipher group() {
    return group.orElseThrow();
  }

  public void say(byte[] payload) throws IOException {
    sendRaw(utter(payload));
  }

  /** Makes the next datagram, and does not send it. */
  public byte[] utter(byte[] payload) throws IOException {
    ByteBuffer rtp = ByteBuffer.allocate(HEADER_OCTETS + payload.length);
    rtp.put((byte) 0x80).put((byte) PAYLOAD_TYPE).putShort((short) index);
    rtp.putInt((int) (index * TICKS_PER_PACKET)).putInt(ssrc).put(payload);
    Packet packet = Packet.of(rtp.array());
    sealer.ifPresent(srtp -> srtp.seal(Packet.of(rtp.array()), index, packet));
    byte[] datagram =
        group.isPresent() ? group.get().seal(rtp.array(), index) : packet.toByteArray();
    index++;
    return datagram;
  }

  public void sendRaw(byte[] datagram) throws IOException {
    lastOnWire = datagram.clone();
    socket.send(new DatagramPacket(datagram, datagram.length, gateway()));
  }

  /** The payload of the next packet. */
  public byte[] hear() throws IOException {
    return open(awaitDatagram());
  }

  /** The next datagram, as it is on the wire. */
  public byte[] awaitDatagram() throws IOException {
    lastOnWire = receive(socket);
    return lastOnWire();
  }

  /** The payload of a datagram that has come. */
  public byte[] open(byte[] datagram) throws IOException {
    if (group.isPresent()) {
      return group.get().open(datagram);
    }
    Packet plain = Packet.of(datagram);
    Status status = receiver.map(srtp -> srtp.open(Packet.of(datagram), plain)).orElse(Status.OK);
    if (status != Status.OK) {
      throw new IOException("a packet does not open: " + status);
    }
    return Arrays.copyOfRange(plain.toByteArray(), HEADER_OCTETS, plain.length());
  }

  /** The datagram that was last sent or heard. */
  public byte[] lastOnWire() {
    return lastOnWire.clone();
  }

  /** Says some random payloads, and tells whether a listener hears exactly those. */
  public boolean reaches(Voice listener, int packets) throws IOException {
    for (int i = 0; i < packets; i++) {
      byte[] payload = new byte[33];
      ThreadLocalRandom.current().nextBytes(payload);
      say(payload);
      if (!Arrays.equals(listener.hear(), payload)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public void close() {
    socket.close();
  }
}
