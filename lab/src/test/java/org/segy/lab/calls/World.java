package org.segy.lab.calls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.awaitility.core.ThrowingRunnable;
import org.segy.gateway.policy.Peer.Security;
import org.segy.hsm.testing.TokenFaults;
import org.segy.lab.Agency;

/** One {@code segy serve} with a peer of every kind, which the tests of private calls share. */
final class World extends Network {
  /** Where SIPp listens and calls from. */
  static final String SIPP_HOST = "127.0.0.8";

  /** IPv6, where the machine has it. */
  final String secondHost = hasIpv6() ? "::1" : "127.0.0.20";

  final Site police;
  final Site fire;
  final Site medic;
  final Site radio;
  final Site pbx;
  final Site iwf;
  final Site small;
  final Site slow;
  final Site doomed;
  final int sippPort;

  final TokenFaults token;

  private World() throws Exception {
    Path directory = gateway.directory();
    police = add(Site.mc(new Agency("police"), new Station("127.0.0.2", "tls")).withSpk());
    fire = add(Site.mc(new Agency("fire"), new Station("127.0.0.3", "tcp")));
    medic =
        add(
            Site.mc(new Agency("medic"), new Station(secondHost, "tls"))
                .withSpk()
                .facing(secondHost));
    radio = add(Site.plain("radio", Security.NONE, new Station("127.0.0.4", "udp")));
    pbx = add(Site.plain("pbx", Security.SDES, new Station("127.0.0.5", "tls")));
    iwf = add(Site.interworking("iwf", new Station("127.0.0.6", "tcp")));
    small = add(Site.plain("small", Security.NONE, new Station("127.0.0.7", "tcp")));
    slow = add(Site.plain("slow", Security.NONE, new Station("127.0.0.10", "tcp")));
    doomed = add(Site.plain("doomed", Security.NONE, new Station("127.0.0.11", "tcp")));
    sippPort = SippTest.freePort();

    token = gateway.makeRootTokenFaulty();
    String second = secondHost.contains(":") ? "[" + secondHost + "]" : secondHost;
    gateway.edit(
        yaml -> yaml.replace("sip: [", "sip: [\"sip:127.0.0.1:0\", \"sips:" + second + ":0\", "));
    gateway.configure(peers(directory) + routes());
    police.sealSpk(gateway);
    medic.sealSpk(gateway);
    serve();
  }

  private String peers(Path directory) throws IOException {
    String fast = "    max-rate: 10000\n";
    // Nothing listens on TCP at SIPp's port, so the fire service's first address refuses.
    String twoAddresses = "[\"sip:127.0.0.3:%d;transport=tcp\", $1]".formatted(sippPort);
    return "peers:\n"
        + police.enrol(directory)
        + fast
        + fire.enrol(directory).replaceFirst("(\"sip:127.*\")", twoAddresses)
        + fast
        + medic.enrol(directory)
        + fast
        + "    controls-calls: true\n"
        + radio.enrol(directory)
        + fast
        + "    identity-map: {\"sip:unit-*@radio.example\": \"40*\", \"sip:car-*@police.example\": \"70*\"}\n"
        + pbx.enrol(directory).replace("tls.pem}", "tls.pem, names: [mc.pbx.example]}")
        + fast
        + iwf.enrol(directory)
        + fast
        + "    identity-map: {\"sip:car-*@police.example\": \"sip:mapped-*@iwf.invalid\"}\n"
        + small.enrol(directory)
        + fast
        + "    max-calls: 1\n    emergency-calls: 1\n"
        + doomed.enrol(directory)
        + "    probe-interval: 500ms\n"
        + slow.enrol(directory)
        + "    max-rate: 1\n"
        + SippTest.peer(sippPort);
  }

  private static String routes() {
    StringBuilder routes = new StringBuilder("routes:\n");
    for (String pair :
        List.of(
            "police fire",
            "police medic",
            "police radio",
            "police pbx",
            "police iwf",
            "medic pbx",
            "radio pbx",
            "radio iwf",
            "pbx iwf",
            "fire small",
            "radio slow",
            "radio doomed",
            "fire sipp")) {
      String[] ends = pair.split(" ", -1);
      String route = "  - {from: %s, to: %s, allow: [private-call], keys: %s}\n";
      String keys = pair.equals("police medic") ? "separate" : "same";
      routes
          .append(route.formatted(ends[0], ends[1], keys))
          .append(route.formatted(ends[1], ends[0], keys));
    }
    return routes.toString();
  }

  /** A handset of Al's, about to call Bo. It is closed after the test. */
  Handset caller(Site from, Site to) throws IOException {
    return handset(from, from.uri("al"), to.uri("bo"));
  }

  /** Dials and answers, and returns the callee. */
  Handset connect(Handset caller, Site to) throws IOException, InterruptedException {
    caller.dial();
    return answer(caller, ringing(to));
  }

  static Handset answer(Handset offerer, Handset answerer)
      throws IOException, InterruptedException {
    answerer.answer(200);
    assertThat(offerer.awaitOutcome().status()).isEqualTo(200);
    return answerer;
  }

  static void assertBothHear(Handset one, Handset other) throws IOException {
    assertThat(one.voice().reaches(other.voice(), 2 * Voice.BEFORE_ROLL_OVER)).isTrue();
    assertThat(other.voice().reaches(one.voice(), 2 * Voice.BEFORE_ROLL_OVER)).isTrue();
  }

  static void hangUp(Handset one, Handset other) throws IOException, InterruptedException {
    assertThat(one.hangUp()).isEqualTo(200);
    other.awaitEnd("BYE");
  }

  static void eventually(ThrowingRunnable check) {
    await()
        .atMost(Duration.ofSeconds(60))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(25))
        .untilAsserted(check);
  }

  private static boolean hasIpv6() {
    try (DatagramSocket probe = new DatagramSocket(0, InetAddress.getAllByName("::1")[0])) {
      return probe.isBound();
    } catch (IOException e) {
      return false;
    }
  }

  /** Gives a test class's constructor the world. */
  static final class Shared extends Sharing<World> {
    Shared() {
      super(World.class, World::new);
    }
  }
}
