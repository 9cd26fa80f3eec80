package org.segy.lab.calls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.segy.gateway.policy.Peer.Security;
import org.segy.gateway.runtime.Resources;
import org.segy.hsm.testing.TokenFaults;
import org.segy.lab.Agency;
import org.segy.lab.DevGateway;
import org.segy.lab.ServeProcess;

/** One {@code segy serve} with a peer of every kind, which all the call tests share. */
final class World implements AutoCloseable {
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
  final DevGateway gateway;
  final TokenFaults token;
  ServeProcess service;

  private final Resources resources = new Resources();
  private final Resources handsets = new Resources();
  private final List<Site> sites = new ArrayList<>();

  private World() throws Exception {
    Path directory = Files.createTempDirectory("segy-calls");
    resources.add((AutoCloseable) () -> delete(directory));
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
    try (DatagramSocket probe = new DatagramSocket(new InetSocketAddress(SIPP_HOST, 0))) {
      sippPort = probe.getLocalPort();
    }
    gateway = new DevGateway(directory);
    token = gateway.makeRootTokenFaulty();
    String second = secondHost.contains(":") ? "[" + secondHost + "]" : secondHost;
    gateway.edit(
        yaml -> yaml.replace("sip: [", "sip: [\"sip:127.0.0.1:0\", \"sips:" + second + ":0\", "));
    gateway.configure(peers(directory) + routes());
    police.sealSpk(gateway);
    medic.sealSpk(gateway);
    serve();
  }

  /** Starts the gateway, and points every site at it. */
  void serve() throws IOException, InterruptedException {
    service = gateway.serve();
    for (Site site : sites) {
      site.join(gateway, service);
    }
  }

  private Site add(Site site) {
    sites.add(resources.add(site));
    return site;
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
        + """
          sipp:
            security: none
            signalling: plain
            identities: ["sip:*@sipp.example"]
            identity-map: {"sip:test@sipp.example": sipp, "sip:engine@fire.example": engine}
            sip: sip:%s:%d
            insecure-transport: true
            probe-interval: 0
            psi: sip:%1$s:%2$d
        """
            .formatted(SIPP_HOST, sippPort);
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

  Site site(String name) {
    return sites.stream().filter(site -> site.toString().equals(name)).findFirst().orElseThrow();
  }

  /** A handset of Al's, about to call Bo. It is closed after the test. */
  Handset caller(Site from, Site to) throws IOException {
    return handset(from, from.uri("al"), to.uri("bo"));
  }

  Handset handset(Site site, String caller, String callee) throws IOException {
    return handsets.add(site.handset(caller, callee));
  }

  Handset ringing(Site site) throws IOException, InterruptedException {
    return handsets.add(site.ringing());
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

  /** The audit records that hold some text. */
  List<String> audited(String text) throws SQLException {
    try (var store =
            DriverManager.getConnection("jdbc:sqlite:" + gateway.directory().resolve("segy.db"));
        var query =
            store.prepareStatement(
                "SELECT record FROM audit WHERE instr(record, ?) ORDER BY number")) {
      query.setString(1, text);
      List<String> records = new ArrayList<>();
      for (var rows = query.executeQuery(); rows.next(); ) {
        records.add(rows.getString(1));
      }
      return records;
    }
  }

  /** Every test must leave no call, dialog, port or key behind, and no fault in the log. */
  private void assertIdle() {
    handsets.close();
    eventually(
        () ->
            assertThat(service.monitor("/metrics").body().lines())
                .filteredOn(
                    line ->
                        line.matches(
                            "segy_(calls_active|peer_calls|sip_dialogs|media_ports|media_keys)[{ ].*"))
                .hasSize(3 + 2 * (sites.size() + 1))
                .allMatch(line -> line.endsWith(" 0.0")));
    assertThat(sites).noneMatch(site -> site.station().hasArrival());
    assertThat(service.log()).doesNotContain("\tat ", "inline:", "key-mgmt:mikey A");
  }

  private static boolean hasIpv6() {
    try (DatagramSocket probe = new DatagramSocket(0, InetAddress.getAllByName("::1")[0])) {
      return probe.isBound();
    } catch (IOException e) {
      return false;
    }
  }

  private static void delete(Path directory) throws IOException {
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }

  @Override
  public void close() {
    service.close();
    resources.close();
  }

  /** Gives a test class's constructor the world, which lasts until all tests have run. */
  static final class Shared implements ParameterResolver, AfterEachCallback {
    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
      return parameter.getParameter().getType() == World.class;
    }

    @Override
    public World resolveParameter(ParameterContext parameter, ExtensionContext context) {
      return world(context);
    }

    @Override
    public void afterEach(ExtensionContext context) {
      if (context.getExecutionException().isPresent()) {
        // Its calls may still be up, and would fail the tests that follow.
        World used = store(context).remove(World.class, World.class);
        System.err.println(used.service.log());
        used.close();
      } else {
        world(context).assertIdle();
      }
    }

    private static ExtensionContext.Store store(ExtensionContext context) {
      return context.getRoot().getStore(ExtensionContext.Namespace.GLOBAL);
    }

    private static World world(ExtensionContext context) {
      return store(context).getOrComputeIfAbsent(World.class, type -> start(), World.class);
    }

    private static World start() {
      try {
        return new World();
      } catch (Exception e) {
        throw new IllegalStateException("the gateway did not start", e);
      }
    }
  }
}
