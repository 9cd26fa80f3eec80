package org.segy.lab.appliance;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.segy.lab.appliance.Appliance.eventually;

import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.sql.DriverManager;
import java.util.function.UnaryOperator;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.segy.gateway.policy.Peer.Security;
import org.segy.lab.Agency;
import org.segy.lab.ApiClient;
import org.segy.lab.Segy;
import org.segy.lab.TlsIdentity;
import org.segy.lab.calls.Site;
import org.segy.lab.calls.Station;
import org.segy.lab.groups.Subscriber;
import org.segy.testing.Programs;

@ExtendWith(Appliance.Shared.class)
class ReloadTest {
  private final Appliance box;

  ReloadTest(Appliance box) {
    this.box = box;
  }

  /** Takes out a peer's entry, and every line that names it. */
  private static UnaryOperator<String> without(String peer) {
    return yaml ->
        yaml.replaceAll("  " + peer + ":\n(    .*\n)+", "").replaceAll(".*" + peer + ".*\n", "");
  }

  @Test
  void aNewPeerCanCallWhileOtherCallsGoOn() throws Exception {
    TestCall earlier = box.call(box.police, box.fire);
    try (Site coast = Site.plain("coast", Security.NONE, new Station("127.0.0.6", "tcp"))) {
      String entry = coast.enrol(box.directory);
      String route = "routes:\n  - {from: coast, to: fire, allow: [private-call]}\n";

      assertThat(box.reload(yaml -> yaml.replace("routes:\n", entry + route)).outIfDone())
          .isEqualTo("reloaded: changed peers.coast, routes\n");
      coast.join(box.gateway, box.service);

      try (TestCall call = TestCall.connect(coast, box.fire)) {
        call.assertBothHear();
        assertThat(box.service.metric("segy_peer_calls", "peer=\"coast\"")).isOne();
      }
    }
    earlier.assertBothHear();
    assertThat(box.gateway.run("audit", "export").outIfDone().lines())
        .anyMatch(
            record -> record.contains("\"event\":\"reload\"") && record.contains("peers.coast"));
  }

  @Test
  void aRemovedPeerLosesItsCallsAndConnections() throws Exception {
    TestCall affected = box.call(box.police, box.fire);
    TestCall unaffected = box.call(box.radio, box.pbx);
    ApiClient server = box.policeServer();
    assertThat(server.get("/v1/certificate").status()).isEqualTo(200);

    try (Socket https = connectAsPolice(box.service.port("HTTPS"));
        Socket sip = connectAsPolice(box.service.port("SIP/tls"))) {
      box.reload(without("police")).outIfDone();

      assertClosed(https);
      assertClosed(sip);
    }
    affected.awaitBothGetBye();
    unaffected.assertBothHear();
    assertThatIOException().isThrownBy(() -> box.policeServer().get("/v1/certificate"));
    assertThat(box.service.monitor("/metrics").body().lines())
        .filteredOn(line -> line.matches("segy_(sip_addresses_up|peer_calls|\\w+_expiry_).*"))
        .isNotEmpty()
        .noneMatch(line -> line.contains("police"));
    box.police.station().disconnect();
  }

  /** It has had an answer, so the gateway has surely taken it as the police's. */
  private Socket connectAsPolice(int port) throws IOException {
    var tls = box.police.agency().tls().context(box.gateway.tlsCertificate());
    SSLSocket socket = (SSLSocket) tls.getSocketFactory().createSocket("127.0.0.1", port);
    socket.setSoTimeout(60_000);
    boolean http = port == box.service.port("HTTPS");
    String request = http ? "GET /none HTTP/1.1\r\nHost: segy\r\n\r\n" : "\r\n\r\n";
    socket.getOutputStream().write(request.getBytes(US_ASCII));
    assertThat(socket.getInputStream().read()).isPositive();
    return socket;
  }

  private static void assertClosed(Socket socket) {
    try {
      socket.getInputStream().readAllBytes();
    } catch (IOException reset) {
      assertThat(reset).isNotInstanceOf(SocketTimeoutException.class);
    }
  }

  @Test
  void aRemovedPeerOnUdpIsNoLongerHeard() throws Exception {
    TestCall call = box.call(box.radio, box.pbx);
    box.reload(without("radio")).outIfDone();
    call.awaitBothGetBye();
    double before = box.service.metric("segy_sip_dropped_total", "unknown-source");

    box.radio.handset(box.radio.uri("al"), box.pbx.uri("bo")).dial().close();

    eventually(
        () ->
            assertThat(box.service.metric("segy_sip_dropped_total", "unknown-source"))
                .isGreaterThan(before));
    assertThat(box.pbx.station().hasArrival()).isFalse();
  }

  @Test
  void aRemovedPeersSubscriptionEnds() throws Exception {
    try (Site medic = Site.mc(new Agency("medic"), new Station("127.0.0.8", "tcp"))) {
      String entry = medic.enrol(box.directory);
      String route = "routes:\n  - {from: police, to: medic, allow: [group-key]}\n";
      box.reload(
              yaml ->
                  yaml.replace("routes:\n", entry + route)
                      .replace("members: [", "members: [\"sip:*@medic.example\", ")
                      .replace(
                          "groups:\n",
                          "groups:\n  sip:spare@police.example: {home: police, members: [\"sip:*@fire.example\"]}\n"))
          .outIfDone();
      medic.join(box.gateway, box.service);
      eventually(() -> assertThat(box.status()).contains("sip:spare@police.example"));
      Subscriber.member(medic, medic.uri("unit-1"), Appliance.GROUP).start().awaitKey(any -> true);
      assertThat(box.service.metric("segy_group_subscribers", "medic")).isOne();

      box.reload(yaml -> yaml + "\n").outIfDone();

      eventually(() -> assertThat(box.service.metric("segy_group_subscribers", "medic")).isZero());
    }
  }

  @Test
  void aRemovedRouteEndsOnlyItsOwnCalls() throws Exception {
    TestCall affected = box.call(box.radio, box.pbx);
    TestCall unaffected = box.call(box.police, box.fire);

    box.reload(yaml -> yaml.replaceAll(".*from: radio.*\n", "")).outIfDone();

    affected.awaitBothGetBye();
    unaffected.assertBothHear();
    assertThat(TestCall.refusal(box.radio, box.pbx)).isEqualTo(403);
  }

  @Test
  void aCallInClearDoesNotOutlastADemandForProtection() throws Exception {
    TestCall call = box.call(box.radio, box.pbx);

    box.reload(yaml -> yaml.replace("security: none", "security: sdes")).outIfDone();

    call.awaitBothGetBye();
  }

  @Test
  void aRevokedCertificateEndsThePeersCallsAndItsKeys() throws Exception {
    TestCall call = box.call(box.police, box.fire);
    String revoke =
        "  police:\n    revoked-certificates: [\"%s\"]\n"
            .formatted(box.police.agency().certificate().fingerprint());

    box.reload(yaml -> yaml.replace("  police:\n", revoke)).outIfDone();

    call.awaitBothGetBye();
    assertThat(
            box.policeServer().rewrap(box.groupKey(box.police.agency(), about -> about)).reason())
        .isEqualTo("certificate-revoked");
  }

  @Test
  void moreTrustAndOtherLimitsLeaveACallAloneButLessTrustEndsIt() throws Exception {
    Files.writeString(
        box.directory.resolve("next.pem"), TlsIdentity.selfSigned("next.example").pem());
    TestCall call = box.call(box.radio, box.pbx);

    box.reload(
            yaml ->
                yaml.replace(
                    "tls: {trust: pbx-tls.pem}",
                    "tls: {trust: [pbx-tls.pem, next.pem]}\n    max-calls: 1\n    probe-interval: 1h"))
        .outIfDone();
    assertThat(TestCall.refusal(box.radio, box.pbx)).isEqualTo(503);
    call.assertBothHear();

    box.reload(yaml -> yaml.replace("pbx-tls.pem", "next.pem")).outIfDone();
    call.caller.awaitEnd("BYE");
    call.forget();
    assertThat(TestCall.refusal(box.radio, box.pbx)).isGreaterThanOrEqualTo(480);
    assertThat(box.pbx.station().hasArrival()).isFalse();
  }

  @Test
  void aPeerThatHasMovedIsCalledAtItsNewAddress() throws Exception {
    try (Site moved = Site.plain("radio", Security.NONE, new Station("127.0.0.7", "udp"))) {
      box.reload(
              yaml ->
                  yaml.replace(box.radio.station().address(), moved.station().address())
                      .replace("from: radio, to: pbx", "from: pbx, to: radio"))
          .outIfDone();
      moved.join(box.gateway, box.service);

      try (TestCall call = TestCall.connect(box.pbx, moved)) {
        call.assertBothHear();
      }
    }
  }

  @Test
  void aBadFileIsExplainedAndChangesNothing() throws Exception {
    TestCall call = box.call(box.radio, box.pbx);

    Segy.Outcome outcome = box.reload(yaml -> without("radio").apply(yaml) + "rutes: [\n");

    assertThat(outcome.exitCode()).isEqualTo(2);
    assertThat(outcome.err())
        .containsPattern("segy.yaml:\\d+: bad YAML")
        .contains("stays in force");
    call.assertBothHear();
    assertThat(box.status()).contains("reload refused", "bad YAML", "bad-configuration");
    assertThat(box.service.metric("segy_config_in_force")).isZero();
  }

  @Test
  void settingsThatNeedARestartAreNamed() throws Exception {
    Segy.Outcome outcome =
        box.reload(yaml -> without("radio").apply(yaml) + "node: other\nmedia: {dscp: 1}\n");

    assertThat(outcome.exitCode()).isEqualTo(2);
    assertThat(outcome.err()).contains("only a restart can change node, media.dscp");
    box.call(box.radio, box.pbx).assertBothHear();
  }

  @Test
  void aReloadThatCannotBeAuditedIsRefused() throws Exception {
    try (var store =
            DriverManager.getConnection("jdbc:sqlite:" + box.directory.resolve("segy.db"));
        var sql = store.createStatement()) {
      sql.execute("PRAGMA busy_timeout = 60000");
      sql.execute("CREATE TRIGGER jam BEFORE INSERT ON audit BEGIN SELECT RAISE(FAIL, 'jam'); END");
      assertThat(box.reload(without("radio")).exitCode()).isEqualTo(3);
      sql.execute("DROP TRIGGER jam");
    }
    box.call(box.radio, box.pbx).assertBothHear();
  }

  @Test
  void sighupReloadsAndAGroupFollows() throws Exception {
    box.write(
        yaml ->
            yaml.replace(
                "groups:\n",
                "groups:\n  sip:new@fire.example: {home: fire, members: [\"sip:*@police.example\"]}\n"));

    Programs.run("sh", "-c", "kill -HUP " + box.service.pid()).outIfSucceeded();

    eventually(
        () -> assertThat(box.status()).containsPattern("sip:new@fire.example +fire +none held"));
    assertThat(box.service.log()).contains("changed groups.sip:new@fire.example");
  }
}
