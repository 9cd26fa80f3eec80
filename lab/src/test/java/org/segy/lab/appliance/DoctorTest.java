package org.segy.lab.appliance;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.FutureTask;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.segy.hsm.SoftHsm;
import org.segy.kms.certificate.CertificateXml;
import org.segy.lab.Segy;
import org.segy.lab.calls.Station;

@ExtendWith(Appliance.Shared.class)
class DoctorTest {
  private final Appliance box;

  DoctorTest(Appliance box) {
    this.box = box;
  }

  /** A copy of the configuration, for which no gateway is running. */
  private Segy.Outcome examine(UnaryOperator<String> change) throws IOException {
    Path copy = box.directory.resolve("copy.yaml");
    Files.writeString(copy, change.apply(Files.readString(box.gateway.configFile())));
    return Segy.run("doctor", "--config", copy.toString());
  }

  @Test
  void aSoundGatewayPassesAndEachPeerIsReached() throws IOException {
    assertThat(box.gateway.run("doctor").outIfDone())
        .contains("ok    the self-tests", "SoftHSM", "ok    it holds a root", "failures: 0")
        .contains("the clock reads", "ok    the KMS certificate of fire is valid")
        .containsPattern("WARN  the TLS certificate of police expires in .*\n +fix: get a new one")
        .containsPattern("ok    police at .*tls answers OPTIONS with 200")
        .containsPattern("ok    fire at .*tcp answers OPTIONS with 200")
        .containsPattern("ok    radio at .*udp answers OPTIONS with 200");
  }

  @Test
  void eachFaultIsFoundInOneRunAndHasARemedy() throws IOException {
    Optional<Instant> yesterday = Optional.of(Instant.now().minus(Duration.ofDays(1)));
    Files.write(
        box.directory.resolve("old-kms.xml"),
        CertificateXml.write(
            box.fire.agency().certificate(Optional.empty(), yesterday, false),
            CertificateXml.Role.EXTERNAL));
    Station gone = new Station("127.0.0.3", "tcp");
    gone.close();

    Segy.Outcome outcome =
        examine(
            yaml ->
                yaml.replace(
                        "metrics: 127.0.0.1:0", "metrics: 127.0.0.1:" + box.service.port("metrics"))
                    .replace("store: segy.db", "store: missing/segy.db")
                    .replace("fire-kms.xml", "old-kms.xml")
                    .replace("trust: pbx-tls.pem", "trust: fire-tls.pem")
                    .replace(box.fire.station().address(), gone.address())
                    .replaceAll(".*from: radio.*\n", ""));

    assertThat(outcome.exitCode()).isEqualTo(1);
    assertThat(outcome.out())
        .containsPattern("FAIL  listen.metrics TCP port .* cannot be had.*\n +fix: stop what holds")
        .containsPattern("FAIL  the folder for the store.*\n +fix: make it")
        .containsPattern("FAIL  the KMS certificate of fire has expired\n +fix: .*kms-certificates")
        .containsPattern("FAIL  fire at .* does not answer: .*refused\n +fix: check the address")
        .containsPattern("FAIL  pbx at .* does not answer: .*\n +fix: check its tls.trust")
        .contains("WARN  no route leads to or from radio", "failures: 5");
  }

  @Test
  void aNewTokenIsTriedAndLeftEmpty() throws Exception {
    SoftHsm.createToken(
        SoftHsm.findModule(),
        box.directory.resolve("new"),
        "new",
        box.directory.resolve("new.pin"));
    String yaml =
        """
        kms: {uri: segy.agency.example}
        hsm:
          module: %s
          token: new
          pin-file: new.pin
          environment: {SOFTHSM2_CONF: ./new/softhsm2.conf}
        """
            .formatted(SoftHsm.findModule());

    assertThat(
            examine(unused -> yaml + "  root: {key-type: CKK_SHA256_HMAC, mechanism: 0x80000001}\n")
                .out())
        .containsPattern("FAIL  it cannot make and use .*CKR_.* it lacks .*\n +fix: set hsm.root");
    assertThat(examine(unused -> yaml).out())
        .contains(
            "ok    it makes and uses a non-extractable", "ok    it has the mechanisms to take")
        .containsPattern("FAIL  it does not hold a root\n +fix: run segy init");
    assertThat(examine(unused -> yaml.replace("token: new", "token: other")).out())
        .containsPattern("FAIL  .*is not present.*\n +fix: check the module");
  }

  @Test
  void aPeersClockIsReadFromItsDateHeader() throws Exception {
    try (DatagramSocket peer = new DatagramSocket(new InetSocketAddress("127.0.0.4", 0))) {
      FutureTask<Boolean> answered = new FutureTask<>(() -> answerFromThePast(peer));
      new Thread(answered).start();
      String address = "sip:127.0.0.4:" + peer.getLocalPort();

      assertThat(examine(yaml -> yaml.replace(box.radio.station().address(), address)).out())
          .containsPattern("WARN  the clock of radio is \\d{8,} s from this one");
      assertThat(answered.get()).isTrue();
    }
  }

  private static boolean answerFromThePast(DatagramSocket peer) throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[2000], 2000);
    peer.receive(packet);
    String request = new String(packet.getData(), 0, packet.getLength(), US_ASCII);
    packet.setData(
        request
            .replaceFirst("OPTIONS .*", "SIP/2.0 200 OK\r\nDate: Sat, 13 Nov 2010 23:29:00 GMT")
            .getBytes(US_ASCII));
    peer.send(packet);
    return request.startsWith("OPTIONS");
  }
}
