package org.segy.lab.calls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.calls.World.SIPP_HOST;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.segy.testing.Programs;

/** SIPp's own scenarios play the legacy system. */
@ExtendWith(World.Shared.class)
class SippTest {
  private static final int CALLS = 3;

  private final World world;
  @TempDir Path folder;

  SippTest(World world) {
    this.world = world;
  }

  static int freePort() throws IOException {
    try (DatagramSocket probe = new DatagramSocket(new InetSocketAddress(SIPP_HOST, 0))) {
      return probe.getLocalPort();
    }
  }

  /** Its entry for {@code peers}. */
  static String peer(int port) {
    return """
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
        .formatted(SIPP_HOST, port);
  }

  private CompletableFuture<Programs.Result> sipp(String arguments) throws IOException {
    return sipp(folder, world.sippPort, CALLS, arguments);
  }

  static CompletableFuture<Programs.Result> sipp(Path folder, int port, int calls, String arguments)
      throws IOException {
    int mediaPort = Math.min(freePort(), 65_000);
    String common =
        "sipp -nostdin -timeout 60 -timeout_error -m %d -i %s -ci %s -mi %s -p %d -mp %d ";
    String line =
        common.formatted(calls, SIPP_HOST, SIPP_HOST, SIPP_HOST, port, mediaPort) + arguments;
    ProcessBuilder program = new ProcessBuilder(line.split(" ", -1)).directory(folder.toFile());
    return CompletableFuture.supplyAsync(
        () -> Programs.run(program, ""), task -> new Thread(task).start());
  }

  static String g711(String sdp) {
    return sdp.replace("SAVP 97", "SAVP 0").replace("97 AMR-WB/16000", "0 PCMU/8000");
  }

  private static void assertAllSucceeded(CompletableFuture<Programs.Result> sipp) {
    assertThat(sipp.join().outIfSucceeded())
        .containsPattern("Successful call +\\| +\\d+ +\\| +" + CALLS + " ");
  }

  @Test
  void sippCallsAnMcUser() throws Exception {
    int port = Site.listener(world.service, "127.0.0.1", "udp").getPort();
    var sipp = sipp("-sn uac -s engine 127.0.0.1:" + port);

    for (int i = 0; i < CALLS; i++) {
      Handset callee = world.ringing(world.fire).editing(SippTest::g711).respond(180).answer(200);
      assertThat(callee.caller()).isEqualTo("sip:test@sipp.example");
      assertThat(callee.callee()).isEqualTo("sip:engine@fire.example");
      callee.awaitEnd("BYE");
    }

    assertAllSucceeded(sipp);
  }

  @Test
  void anMcUserCallsSippAndHearsItsEcho() throws Exception {
    var sipp = sipp("-sn uas -rtp_echo");

    for (int i = 0; i < CALLS; i++) {
      Handset caller =
          world
              .handset(world.fire, world.fire.uri("engine"), "sip:test@sipp.example")
              .editing(SippTest::g711);
      assertThat(caller.dial().awaitOutcome().status()).isEqualTo(200);
      assertThat(caller.voice().reaches(caller.voice(), 2 * Voice.BEFORE_ROLL_OVER)).isTrue();
      assertThat(caller.hangUp()).isEqualTo(200);
    }

    assertAllSucceeded(sipp);
  }
}
