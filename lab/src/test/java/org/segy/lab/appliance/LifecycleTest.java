package org.segy.lab.appliance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.appliance.Appliance.eventually;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.policy.Peer.Security;
import org.segy.gateway.runtime.Resources;
import org.segy.lab.DevGateway;
import org.segy.lab.Segy;
import org.segy.lab.ServeProcess;
import org.segy.lab.TlsIdentity;
import org.segy.lab.calls.Site;
import org.segy.lab.calls.Station;
import org.segy.testing.Programs;

/** One service from its start to its stop, as systemd would see it. socat stands in for that. */
class LifecycleTest {
  private static final String ROUTE = "  - {from: %s, to: east, allow: [private-call]}\n";

  @TempDir Path directory;

  @Test
  void startsEmptyTakesPeersAndDrains() throws Exception {
    try (Resources resources = new Resources()) {
      Path told = listenAsSystemd(resources);
      DevGateway gateway =
          new DevGateway(directory)
              .edit(yaml -> yaml.replace("drain: 0", "drain: 5m"))
              .environment(
                  Map.of(
                      "NOTIFY_SOCKET",
                      directory.resolve("notify").toString(),
                      "WATCHDOG_USEC",
                      "400000",
                      "SEGY_WARM_UP",
                      "true",
                      "SEGY_LOG_FORMAT",
                      "json"));
      ServeProcess service = resources.add(gateway.serve());
      eventually(
          () -> assertThat(Files.readString(told)).startsWith("READY=1WATCHDOG=1WATCHDOG=1"));
      assertThat(service.log())
          .containsSubsequence("self-tests", "warmed up", "ready as")
          .doesNotContain("SIP/");

      Site east = resources.add(Site.plain("east", Security.NONE, new Station("127.0.0.2", "tcp")));
      Site west = resources.add(Site.plain("west", Security.NONE, new Station("127.0.0.3", "udp")));
      String first = "peers:\n" + east.enrol(directory);
      gateway.configure(first).run("reload").outIfDone();
      gateway
          .configure(first + west.enrol(directory) + "routes:\n" + ROUTE.formatted(west))
          .run("reload")
          .outIfDone();
      east.join(gateway, service);
      west.join(gateway, service);
      assertThat(service.monitor("/health/live").body())
          .contains("\"sip\":\"up\"", "\"media\":\"up\"");
      assertThat(TestCall.refusal(east, west)).isEqualTo(403);
      renewTlsCertificate(gateway, service, east.agency().tls());

      drain(
          service, resources.add(TestCall.connect(west, east)), () -> TestCall.refusal(west, east));
      assertThat(Files.readString(told)).contains("STOPPING=1");
      assertThat(directory.resolve("segy.yaml.sock")).doesNotExist();
      assertStructured(service.log());
    }
  }

  /** The units do not restart after exit code 2. */
  @Test
  void aWrongPinIsNotRetried() throws Exception {
    DevGateway gateway = new DevGateway(directory);
    Files.writeString(directory.resolve("tls.pin"), "not-the-pin\n");

    Segy.Outcome outcome = gateway.run("serve", "--warm-up=false");

    assertThat(outcome.err()).contains("rejected the PIN").doesNotContain("not-the-pin");
    assertThat(outcome.exitCode()).isEqualTo(2);
  }

  private Path listenAsSystemd(Resources resources) throws Exception {
    Path told = directory.resolve("told");
    Process socat =
        new ProcessBuilder("socat", "-u", "UNIX-RECV:notify", "STDOUT")
            .directory(directory.toFile())
            .redirectOutput(told.toFile())
            .start();
    resources.onClose(() -> socat.destroyForcibly().onExit().join());
    eventually(() -> assertThat(directory.resolve("notify")).exists());
    return told;
  }

  private void renewTlsCertificate(DevGateway gateway, ServeProcess service, TlsIdentity client)
      throws Exception {
    TlsIdentity authority = TlsIdentity.selfSigned("ca.example");
    Files.writeString(directory.resolve("ca"), authority.pem() + authority.privateKeyPem());
    ProcessBuilder openSsl =
        new ProcessBuilder("openssl", "x509", "-req", "-CA", "ca", "-copy_extensions", "copy");
    String request = gateway.run("tls", "request").outIfDone();
    String issued = Programs.run(openSsl.directory(directory.toFile()), request).outIfSucceeded();
    Path chain = Files.writeString(directory.resolve("chain"), issued + authority.pem());
    gateway.run("tls", "import", chain.toString()).outIfDone();
    Files.writeString(gateway.tlsCertificate(), authority.pem());

    gateway.run("reload").outIfDone();

    assertThat(service.client(client).get("/v1/certificate").status()).isEqualTo(200);
  }

  private static void drain(ServeProcess service, TestCall call, Callable<Integer> newCall)
      throws Exception {
    Programs.run("sh", "-c", "kill -TERM " + service.pid()).outIfSucceeded();

    eventually(
        () -> assertThat(service.monitor("/health/ready").body()).contains("\"service\":\"down\""));
    assertThat(newCall.call()).isEqualTo(503);
    call.assertBothHear();
    call.close();
    assertThat(service.awaitExit()).isZero();
  }

  private static void assertStructured(String log) throws Exception {
    List<JsonNode> events = new ArrayList<>();
    for (String line : log.lines().filter(line -> !line.startsWith("Picked up ")).toList()) {
      events.add(new ObjectMapper().readTree(line));
    }
    assertThat(events)
        .allMatch(event -> event.has("time") && event.has("level") && event.has("message"))
        .anyMatch(
            event ->
                event.path("peer").asText().equals("east")
                    && event.path("reason").asText().equals("no-route"));
  }
}
