package org.segy.lab.calls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchIOException;
import static org.segy.lab.calls.World.answer;
import static org.segy.lab.calls.World.assertBothHear;
import static org.segy.lab.calls.World.eventually;
import static org.segy.lab.calls.World.hangUp;

import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.segy.lab.TlsIdentity;
import org.segy.mikeysakke.Secret;

/** Calls outlast bad input and the loss of the HSM, and leave nothing behind. */
@ExtendWith(World.Shared.class)
class ResilienceTest {
  private static final int ENDINGS = 9;

  private final World world;

  ResilienceTest(World world) {
    this.world = world;
  }

  /** {@link World} checks the gauges afterwards. */
  @Test
  void aThousandCallsThatEndInMixedWaysLeaveNothingBehind() throws Exception {
    double before = world.service.metric("segy_calls_total");
    List<Callable<Void>> lanes =
        List.of(
            () -> calls(world.radio, world.pbx, 300),
            () -> calls(world.pbx, world.iwf, 300),
            () -> calls(world.iwf, world.radio, 310),
            () -> calls(world.police, world.fire, 45),
            () -> calls(world.radio, world.police, 45));
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      for (Future<Void> lane : threads.invokeAll(lanes)) {
        lane.get();
      }
    } finally {
      threads.shutdownNow();
    }
    eventually(() -> assertThat(world.service.metric("segy_calls_total")).isEqualTo(before + 1000));
  }

  private static Void calls(Site from, Site to, int count) throws Exception {
    for (int i = 0; i < count; i++) {
      try (Handset caller = from.handset(from.uri("al"), to.uri("bo")).dial();
          Handset callee = to.ringing()) {
        end(i % ENDINGS, caller, callee);
      }
    }
    return null;
  }

  private static void end(int way, Handset caller, Handset callee) throws Exception {
    switch (way) {
      case 0 -> hangUp(caller, answer(caller, callee));
      case 1 -> hangUp(answer(caller, callee), caller);
      case 2 -> {
        callee.respond(486);
        assertThat(caller.awaitOutcome().status()).isEqualTo(486);
      }
      case 3 -> {
        caller.line().cancel(caller.offer());
        callee.awaitEnd("CANCEL");
        assertThat(caller.awaitOutcome().status()).isEqualTo(487);
      }
      case 4 -> { // The answer crosses the CANCEL.
        caller.line().cancel(caller.offer());
        callee.line().respond(callee.line().awaitRequest("CANCEL"), 200, List.of(), "");
        callee.answer(200).awaitEnd("BYE");
        assertThat(caller.awaitOutcome().status()).isEqualTo(487);
      }
      case 5 -> { // The answer is unusable.
        callee.editing(sdp -> sdp.replace("m=audio", "m=")).answer(200).awaitEnd("BYE");
        assertThat(caller.awaitOutcome().status()).isGreaterThanOrEqualTo(400);
      }
      case 6 -> { // Both hang up at once.
        answer(caller, callee);
        SipText bye = callee.line().request("BYE", List.of(), "");
        assertThat(List.of(caller.hangUp(), callee.line().awaitResponse(bye, 200).status()))
            .contains(200);
      }
      case 7 -> { // The callee has forgotten the call.
        answer(caller, callee);
        caller.sendOffer("INVITE");
        callee.awaitOffer().respond(481);
        assertThat(caller.awaitOutcome().status()).isEqualTo(487);
        caller.awaitEnd("BYE");
      }
      default -> { // The caller hangs up during its own re-INVITE.
        answer(caller, callee);
        caller.sendOffer("INVITE");
        hangUp(caller, callee.awaitOffer());
        callee.respond(487);
        assertThat(caller.awaitOutcome().status()).isEqualTo(487);
      }
    }
  }

  @Test
  void callsInProgressOutlastTheHsm() throws Exception {
    Handset caller = world.caller(world.police, world.medic);
    Handset callee = world.connect(caller, world.medic);
    world.token.vanish();
    try {
      eventually(
          () -> assertThat(world.service.monitor("/health/ready").statusCode()).isEqualTo(503));

      assertThat(world.caller(world.radio, world.police).dial().awaitOutcome().head())
          .startsWith("SIP/2.0 503")
          .contains("hsm-unavailable");
      assertBothHear(caller, callee);
      caller.voice().move();
      answer(caller.emergency(true).sendOffer("INVITE"), callee.awaitOffer());
      assertBothHear(caller, callee);
      hangUp(callee, caller);
    } finally {
      world.token.heal();
    }
    eventually(
        () -> assertThat(world.service.monitor("/health/ready").statusCode()).isEqualTo(200));
    caller = world.caller(world.radio, world.police);
    hangUp(world.connect(caller, world.police), caller);
  }

  @Test
  void aSilentCallLastsUntilItsPeerDies() throws Exception {
    Handset caller = world.caller(world.radio, world.doomed);
    world.connect(caller, world.doomed);
    int probes = world.doomed.station().probes();
    eventually(() -> assertThat(world.doomed.station().probes()).isGreaterThan(probes + 1));
    assertThat(caller.line().heard()).noneMatch(message -> message.isRequest("BYE"));

    world.doomed.close();

    caller.awaitEnd("BYE");
    eventually(
        () -> assertThat(world.service.metric("segy_calls_total", "doomed", "lost")).isOne());
    assertThat(world.service.metric("segy_sip_addresses_up", "doomed")).isZero();
    assertThat(world.caller(world.radio, world.doomed).dial().awaitOutcome().status())
        .isEqualTo(480);
  }

  @Test
  void stoppingHangsUpAndARestartRemembersUsedKeys() throws Exception {
    Handset caller = world.caller(world.police, world.radio);
    Handset callee = world.connect(caller, world.radio);

    String used = SipText.find("(a=key-mgmt.*)", caller.offer().body()).orElseThrow();
    answer(caller.sendOffer("UPDATE"), callee.awaitOffer()); // So the first ACK has been read.

    world.service.close();
    world.serve();

    caller.line().awaitRequest("BYE");
    callee.line().awaitRequest("BYE");
    assertThat(world.audited("\"outcome\":\"shutdown\"")).hasSize(1);
    Handset replay =
        world
            .caller(world.police, world.radio)
            .editing(sdp -> sdp.replaceFirst("a=key-mgmt.*", used));
    assertThat(replay.dial().awaitOutcome().head()).contains("replayed");
  }

  @Test
  void badInputOnTheSameSocketsLeavesACallAlone() throws Exception {
    Handset caller = world.caller(world.fire, world.police);
    Handset callee = world.connect(caller, world.police);
    Random random = new Random(4);
    InetSocketAddress tls = Site.listener(world.service, "127.0.0.1", "tls");

    try (Socket silent = new Socket(tls.getAddress(), tls.getPort());
        Socket noisy = new Socket(tls.getAddress(), tls.getPort())) {
      silent.getOutputStream().write(0x16); // The start of a handshake that never goes on.
      noisy.getOutputStream().write("not TLS\r\n\r\n".getBytes(ISO_8859_1));
      for (int i = 0; i < 50; i++) {
        byte[] noise = new byte[random.nextInt(200)];
        random.nextBytes(noise);
        caller.voice().sendRaw(noise);
        world.radio.station().send(noise);
      }
      world
          .fire
          .station()
          .send("INVITE nonsense\r\nContent-Length: 4\r\n\r\n\0\0\0\0".getBytes(ISO_8859_1));
      byte[] stolenBye =
          callee
              .line()
              .request("OPTIONS", List.of(), "")
              .text()
              .replace("OPTIONS", "BYE")
              .getBytes(ISO_8859_1);
      world.iwf.station().send(stolenBye);
      world.police.station().disconnect(); // A new handshake, while another stalls.

      answer(callee.sendOffer("INVITE"), caller.awaitOffer());
      assertBothHear(caller, callee);
    }
    hangUp(caller, callee);
  }

  @Test
  void onlyThePeersOwnCertificateAndNameAreAcceptedInEitherDirection() throws Exception {
    TlsIdentity police = world.police.agency().tls();
    TlsIdentity misnamed =
        world.pbx.agency().tls().issue("other.pbx.example", Instant.now().plusSeconds(3600));
    try {
      for (TlsIdentity impostor : List.of(misnamed, TlsIdentity.selfSigned("mc.pbx.example"))) {
        assertPbxCannotBeCalledAs(impostor);
        double refused = world.service.metric("segy_sip_dropped_total", "tls-handshake");
        Handset stranger = world.caller(world.pbx, world.radio);
        // With TLS 1.3 it may have written its INVITE before it learns of the refusal.
        var unused = catchIOException(stranger::dial);
        eventually(
            () ->
                assertThat(world.service.metric("segy_sip_dropped_total", "tls-handshake"))
                    .isGreaterThan(refused));
        assertThat(stranger.line().heard()).isEmpty();
      }
      assertPbxCannotBeCalledAs(police);
      // A client is whoever its certificate says, whatever its address.
      assertThat(world.caller(world.pbx, world.radio).dial().awaitOutcome().status())
          .isEqualTo(403);
    } finally {
      world.pbx.join(world.gateway, world.service);
    }
  }

  private void assertPbxCannotBeCalledAs(TlsIdentity identity) throws Exception {
    world
        .pbx
        .station()
        .aimAt(
            Site.listener(world.service, "127.0.0.1", "tls"),
            identity.context(world.gateway.tlsCertificate()));
    // Only now, or the gateway could connect again under the old identity.
    world.pbx.station().dropConnections();
    eventually(() -> assertThat(world.service.metric("segy_sip_connections", "pbx")).isZero());
    assertThat(world.caller(world.radio, world.pbx).dial().awaitOutcome().status()).isEqualTo(480);
  }

  @Test
  void noCallKeyOrSpkIsInAnyFile() throws Exception {
    Handset caller = world.caller(world.police, world.medic);
    Handset callee = world.connect(caller, world.medic);
    hangUp(caller, callee);
    List<String> forms = new ArrayList<>();
    for (Secret key :
        List.of(
            caller.keys().pck().key(),
            callee.keys().pck().key(),
            world.police.spk().orElseThrow().key())) {
      forms.add(key.expose(octets -> new String(octets, ISO_8859_1)));
      forms.add(key.expose(HexFormat.of()::formatHex));
    }

    try (Stream<Path> files = Files.list(world.gateway.directory())) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        String content = Files.readString(file, ISO_8859_1);
        assertThat(forms.stream().anyMatch(content::contains)).as("a key in %s", file).isFalse();
      }
    }
  }

  @Test
  void anEmergencyCrossesWhileTheStoreIsAwayAndIsAuditedLater() throws Exception {
    String caller = world.fire.uri("trapped");
    try (var store =
            DriverManager.getConnection(
                "jdbc:sqlite:" + world.gateway.directory().resolve("segy.db"));
        var lock = store.createStatement()) {
      lock.execute("BEGIN IMMEDIATE");
      Handset urgent = world.handset(world.fire, caller, world.small.uri("bo")).emergency(true);
      Handset callee = world.connect(urgent, world.small);

      assertBothHear(urgent, callee);
      assertThat(world.audited(caller)).isEmpty();
      hangUp(urgent, callee);
      lock.execute("ROLLBACK");
    }
    eventually(
        () -> assertThat(world.audited(caller)).singleElement().asString().contains("occurred"));
  }
}
