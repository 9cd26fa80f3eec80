package org.segy.gateway.media;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.gateway.media.srtp.Samples.seal;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Random;
import org.segy.gateway.media.FloorControl.Role;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.floor.MalformedFloorException;
import org.segy.gateway.media.srtp.GroupTrailer;
import org.segy.gateway.media.srtp.MasterKey;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Samples;
import org.segy.gateway.media.srtp.Sealer;
import org.segy.gateway.media.srtp.SrtcpReceiver;
import org.segy.gateway.media.srtp.SrtpReceiver;
import org.segy.gateway.media.srtp.Status;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;

/** The far end of one leg, on real sockets. It is plain until it is given keys. */
final class Peer implements AutoCloseable {
  final Leg leg;
  int ssrc = 0x1111;
  Packet lastSent;
  Packet lastReceived;
  Packet lastSpeech;
  GroupTrailer trailer = GroupTrailer.LONG_MKI_AND_ROC;

  private final Map<Traffic, DatagramSocket> sockets = new EnumMap<>(Traffic.class);
  private SpeechProtection protection = SpeechProtection.NONE;
  private TransportedKey spk;
  private MasterKey speechKey;
  private SrtpReceiver speechReceiver;
  private TransportedKey gmk;
  private KeyId gukId;
  private final Map<Traffic, MasterKey> controlKeys = new EnumMap<>(Traffic.class);
  private final Map<Traffic, SrtcpReceiver> controlReceivers = new EnumMap<>(Traffic.class);
  private long controlIndex;

  Peer(Leg leg) throws IOException {
    this.leg = leg;
    for (Traffic traffic : Traffic.values()) {
      DatagramSocket socket = new DatagramSocket(0, leg.localAddress());
      socket.setSoTimeout(10_000);
      sockets.put(traffic, socket);
    }
  }

  /** The payload of the packet with this index. */
  static byte[] words(long index) {
    return Samples.octets(33, new Random(index));
  }

  Peer withSdes(SpeechProtection.Sdes sdes) {
    useControlKeys(Traffic.RTCP, sdes.receive(), sdes.send());
    return withKeys(sdes, sdes.receive(), sdes.send());
  }

  Peer withPck(SpeechProtection.Pck pck) {
    return withKeys(
        pck,
        MasterKey.derive(pck.key(), pck.receiveCsId()),
        MasterKey.derive(pck.key(), pck.sendCsId()));
  }

  Peer withKeys(SpeechProtection gateways, MasterKey toGateway, MasterKey fromGateway) {
    protection = gateways;
    speechKey = toGateway;
    speechReceiver = new SrtpReceiver(fromGateway);
    return this;
  }

  Peer withGroup(SpeechProtection gateways) {
    protection = gateways;
    return this;
  }

  Peer talkAs(TransportedKey key, String talker) {
    gmk = key;
    gukId = key.csbIdFor(talker);
    speechKey = MasterKey.deriveForTalker(key, 4, gukId);
    return this;
  }

  Peer listenTo(TransportedKey key, String talker) {
    speechReceiver = new SrtpReceiver(MasterKey.deriveForTalker(key, 4, key.csbIdFor(talker)));
    return this;
  }

  Peer withSpk(TransportedKey key) {
    spk = key;
    MasterKey master = MasterKey.derive(key, 6);
    useControlKeys(Traffic.FLOOR, master, master);
    if (!(protection instanceof SpeechProtection.Sdes)) {
      useControlKeys(Traffic.RTCP, master, master);
    }
    return this;
  }

  private void useControlKeys(Traffic traffic, MasterKey toGateway, MasterKey fromGateway) {
    controlKeys.put(traffic, toGateway);
    controlReceivers.put(traffic, new SrtcpReceiver(fromGateway));
  }

  InetSocketAddress address(Traffic traffic) {
    return (InetSocketAddress) sockets.get(traffic).getLocalSocketAddress();
  }

  LegDescription description() {
    LegDescription description =
        new LegDescription(address(Traffic.SPEECH), protection).rtcp(address(Traffic.RTCP));
    return spk == null ? description : description.spk(spk, LegDescription.SPK_CS_ID);
  }

  LegDescription description(Role gatewaysRole) {
    return description().floor(new FloorControl(address(Traffic.FLOOR), gatewaysRole));
  }

  void describe() throws RefusedException {
    leg.describe(description());
  }

  Packet speech(long index) {
    Packet packet = Samples.rtp(ssrc, index, words(index));
    if (speechKey != null) {
      packet = seal(Sealer.srtp(speechKey), packet, index);
    }
    if (gmk != null) {
      trailer.append(packet, gmk.id().value(), gukId.value(), index);
    }
    return packet;
  }

  void say(long index) throws IOException {
    send(Traffic.SPEECH, speech(index));
  }

  /** Receives speech, which must be the payload that {@link #say} sends for this index. */
  void hear(long index) throws IOException {
    Packet plain = receive(Traffic.SPEECH);
    if (speechReceiver != null) {
      plain = new Packet();
      assertThat(
              protection instanceof SpeechProtection.Gmk group
                  ? group.trailer().open(speechReceiver, lastReceived, plain)
                  : speechReceiver.open(lastReceived, plain))
          .isEqualTo(Status.OK);
    }
    assertThat(Samples.payload(plain)).isEqualTo(words(index));
    lastSpeech = plain;
  }

  /** Says each packet, and has the other peer hear it. */
  void tell(Peer listener, long first, int count) throws IOException {
    for (long index = first; index < first + count; index++) {
      say(index);
      listener.hear(index);
    }
  }

  void sendControl(Traffic traffic, Packet plain) throws IOException {
    MasterKey key = controlKeys.get(traffic);
    send(traffic, key == null ? plain : seal(Sealer.srtcp(key), plain, controlIndex++));
  }

  Packet receiveControl(Traffic traffic) throws IOException {
    Packet plain = receive(traffic);
    if (controlReceivers.containsKey(traffic)) {
      plain = new Packet();
      assertThat(controlReceivers.get(traffic).open(lastReceived, plain)).isEqualTo(Status.OK);
    }
    return plain;
  }

  void send(FloorMessage message) throws IOException {
    sendControl(Traffic.FLOOR, Packet.of(message.from(ssrc).encode()));
  }

  FloorMessage receiveFloor() throws IOException, MalformedFloorException {
    return FloorMessage.decode(receiveControl(Traffic.FLOOR).toByteArray()).get(0);
  }

  void send(Traffic traffic, Packet packet) throws IOException {
    lastSent = packet;
    InetSocketAddress to = new InetSocketAddress(leg.localAddress(), leg.ports.number(traffic));
    sockets.get(traffic).send(new DatagramPacket(packet.toByteArray(), packet.length(), to));
  }

  Packet receive(Traffic traffic) throws IOException {
    DatagramPacket datagram = new DatagramPacket(new byte[8192], 8192);
    sockets.get(traffic).receive(datagram);
    assertThat(datagram.getPort()).isEqualTo(leg.ports.number(traffic));
    lastReceived = Packet.of(Arrays.copyOf(datagram.getData(), datagram.getLength()));
    return lastReceived;
  }

  @Override
  public void close() {
    sockets.values().forEach(DatagramSocket::close);
  }
}
