package org.segy.gateway.media;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.segy.gateway.media.Rig.LOOPBACK;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardSocketOptions;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.segy.gateway.media.SpeechProtection.Gmk;
import org.segy.gateway.media.SpeechProtection.Pck;
import org.segy.gateway.media.SpeechProtection.Sdes;
import org.segy.gateway.media.srtp.MasterKey;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Samples;
import org.segy.gateway.media.srtp.Suite;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.keys.KeyType;

class MediaRelayTest {
  private static final InetAddress LOOPBACK_6 = literal("::1");

  @RegisterExtension final Rig rig = new Rig();
  private Rig.Call call;
  private Peer a;
  private Peer b;

  @BeforeEach
  void connect() throws Exception {
    call = rig.call();
    a = call.a();
    b = call.b();
    a.describe();
    b.describe();
  }

  @Test
  void givesEvenPortsWithTheDscpAndDoesNotReuseThemAtOnce() throws Exception {
    assertThat(a.leg.rtpPort()).isEven().isEqualTo(a.leg.rtcpPort() - 1);
    assertThat(b.leg.rtpPort()).isEven().isEqualTo(b.leg.rtcpPort() - 1);
    assertThat(a.leg.ports.channel(Traffic.SPEECH).getOption(StandardSocketOptions.IP_TOS))
        .isEqualTo(0xb8);
    assertThat(rig.gauge("ports")).isEqualTo(6);

    Set<Integer> seen = new HashSet<>();
    for (int i = 0; i < 20; i++) {
      try (Bridge bridge = rig.relay.open(LOOPBACK, LOOPBACK)) {
        seen.addAll(bridge.a().ports.numbers());
        seen.addAll(bridge.b().ports.numbers());
      }
    }
    assertThat(seen).hasSize(120);
  }

  @Test
  void passesOverPortsInUseAndRefusesWhenNoneAreLeft() throws Exception {
    int taken = a.leg.rtpPort();
    rig.restart(60);
    try (DatagramSocket other = new DatagramSocket(taken, LOOPBACK)) {
      Bridge first = rig.relay.open(LOOPBACK, LOOPBACK);
      assertThat(first.a().rtpPort()).isNotEqualTo(other.getLocalPort());
      assertRefused(
          Refusal.BUSY,
          "no media ports are free on 127.0.0.1",
          () -> {
            for (int i = 0; i < 9; i++) {
              rig.relay.open(LOOPBACK, LOOPBACK);
            }
          });
      assertThat(rig.gauge("ports") % 6).as("ports of half a bridge").isZero();

      first.close();
      first.close();
      Rig.until(() -> isFree(first.a().floorPort()));
    }
  }

  @Test
  void bridgesIpv6ToIpv4() throws Exception {

    assumeTrue(NetworkInterface.getByInetAddress(LOOPBACK_6) != null, "needs IPv6 on loopback");
    Rig.Call mixed = rig.call(LOOPBACK_6, LOOPBACK);
    mixed.a().describe();
    mixed.b().describe();

    mixed.a().tell(mixed.b(), 1, 1);
    mixed.b().tell(mixed.a(), 1, 1);
  }

  @Test
  void acceptsOnlyTheDescribedSourceAndFollowsAMove() throws Exception {
    Peer moved = rig.peer(a.leg);
    moved.say(1);
    rig.awaitDropped("wrong-source", 1);

    a.leg.describe(a.description().anySourcePort());
    moved.tell(b, 2, 1);

    InetSocketAddress elsewhere = new InetSocketAddress(InetAddress.getByName("127.0.0.2"), 0);
    a.leg.describe(new LegDescription(elsewhere, SpeechProtection.NONE).anySourcePort());
    a.say(3);
    rig.awaitDropped("wrong-source", 2);

    moved.describe();
    b.tell(moved, 1, 1);
  }

  @Test
  void nothingCrossesUntilBothLegsAreDescribed() throws Exception {
    Rig.Call early = rig.call();
    early.a().describe();
    early.a().say(1);

    rig.awaitDropped("not-ready", 1);
  }

  @Test
  void holdStopsSpeechOneWayAndKeepsTheRollOverCounter() throws Exception {
    a.withPck(Pck.towardsCaller(Rig.key(KeyType.PCK), false)).describe();
    b.leg.describe(b.description().direction(true, false));
    for (int i = 1; i <= 6; i++) {
      a.say(30_000L * i);
    }
    rig.awaitDropped("on-hold", 6);
    b.tell(a, 1, 1);

    b.describe();
    a.tell(b, 180_001, 1);
  }

  @Test
  void dropsWhatIsNotRtpOrTooLong() throws Exception {
    a.send(Traffic.SPEECH, Packet.of(new byte[0]));
    a.send(Traffic.SPEECH, Packet.of(new byte[40]));
    a.send(Traffic.SPEECH, Samples.rtp(1, 1, new byte[Packet.MAX_OCTETS]));
    a.send(Traffic.RTCP, Packet.of(Samples.hex("9fc80007 00000001")));
    a.send(Traffic.RTCP, Packet.of(Samples.hex("81cb0001 00000001")));
    a.tell(b, 1, 1);

    rig.awaitDropped("malformed", 3);
    rig.awaitDropped("oversized", 1);
    rig.awaitDropped("unsupported", 1);
  }

  @Test
  void aReportCrossesWithoutTheNamesThatFollowIt() throws Exception {
    Packet compound = Samples.report(1, 2, 3);
    compound.append(Samples.hex("81ca0005 00000001 010a"));
    compound.append("u@10.1.2.3\0\0\0\0".getBytes(ISO_8859_1));
    a.send(Traffic.RTCP, compound);

    assertThat(Samples.hex(b.receive(Traffic.RTCP)))
        .matches(Samples.hex(Samples.report(1, 2, 3)) + "81ca0006000000010110.{32}0000");
  }

  @Test
  void aFailingCallLeavesTheOthersAlone() throws Exception {
    Rig.Call failing = rig.call();
    failing.b().describe();
    LegDescription broken = failing.a().description().talker("sip:a@b");
    Predicate<String> failure =
        id -> {
          throw new StackOverflowError("thrown by the test");
        };
    failing.a().leg.describe(broken.mayTalk(failure));
    rig.expectedFaults = 1;

    failing.a().say(1);
    rig.awaitDropped("fault", 1);
    a.tell(b, 1, 1);
  }

  @Test
  void neverFallsBackToClear() throws Exception {
    LegDescription clear = a.description();
    LegDescription withoutSpk =
        a.withPck(Pck.towardsCaller(Rig.key(KeyType.PCK), false)).description();
    a.withSpk(Rig.key(KeyType.SPK)).describe();

    assertUnacceptable("protected speech cannot become clear", clear);
    assertUnacceptable("protected floor control and RTCP cannot become clear", withoutSpk);
    b.tell(a, 1, 1);
  }

  @Test
  void refusesUnusableAddressesAndKeys() {
    MasterKey key = Samples.masterKey(Suite.AEAD_AES_128_GCM, 0, new Random(9));

    assertUnacceptable("the same SDES key", a.withSdes(new Sdes(key, key)).description());
    assertUnacceptable("IP version", b.description().rtcp(new InetSocketAddress(LOOPBACK_6, 0)));
    assertThatIllegalArgumentException().isThrownBy(() -> MediaSettings.of(2, 1));
    assertThatIllegalArgumentException().isThrownBy(() -> new MediaSettings(1, 9, 64, 1));
  }

  @Test
  void aDescriptionWithAMulticastAddressIsUnreachable() {
    LegDescription multicast =
        new LegDescription(new InetSocketAddress(literal("239.0.0.1"), 0), SpeechProtection.NONE);

    assertRefused(
        Refusal.UNACCEPTABLE_MEDIA, "unicast", () -> multicast.checkReachableFrom(LOOPBACK));
  }

  @Test
  void withoutTheStoreCallsGoOnAndOnlyAnUnreservedKeyIsRefused() throws Exception {
    a.withSpk(Rig.key(KeyType.SPK)).describe();
    Rig.until(() -> rig.store.has("group-streams"));
    rig.store.away = true;

    a.describe();
    b.withGroup(new Gmk(new TestGroupKeys())).describe();
    b.send(Traffic.RTCP, Samples.report(1, 2, 3));
    assertThat(a.receiveControl(Traffic.RTCP).word(8)).isEqualTo(2);
    assertRefused(
        Refusal.STORE_UNAVAILABLE, "away", () -> b.withSpk(Rig.key(KeyType.SPK)).describe());
  }

  @Test
  void closingFreesPortsAndKeysAndALateDescriptionAddsNone() throws Exception {
    a.withPck(Pck.towardsCaller(Rig.key(KeyType.PCK), false)).withSpk(Rig.key(KeyType.SPK));
    a.describe();
    assertThat(rig.gauge("keys")).isPositive();

    call.bridge().close();
    b.withSpk(Rig.key(KeyType.SPK)).describe();

    assertThat(rig.gauge("keys")).isZero();
    assertThat(rig.gauge("ports")).isZero();
  }

  private static InetAddress literal(String address) {
    return new InetSocketAddress(address, 0).getAddress();
  }

  private static boolean isFree(int port) {
    try (DatagramSocket probe = new DatagramSocket(port, LOOPBACK)) {
      return probe.isBound();
    } catch (IOException e) {
      return false;
    }
  }

  private void assertUnacceptable(String cause, LegDescription description) {
    assertRefused(Refusal.UNACCEPTABLE_MEDIA, cause, () -> a.leg.describe(description));
  }

  private static void assertRefused(Refusal reason, String cause, ThrowingCallable action) {
    assertThatExceptionOfType(RefusedException.class)
        .isThrownBy(action)
        .withMessageContaining(cause)
        .extracting(RefusedException::reason)
        .isEqualTo(reason);
  }
}
