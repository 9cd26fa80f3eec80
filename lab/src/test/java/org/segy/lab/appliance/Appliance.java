package org.segy.lab.appliance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.segy.gateway.groups.documents.Gktp;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.policy.Peer.Security;
import org.segy.gateway.runtime.Resources;
import org.segy.hsm.testing.TokenFaults;
import org.segy.lab.Agency;
import org.segy.lab.ApiClient;
import org.segy.lab.DevGateway;
import org.segy.lab.Segy;
import org.segy.lab.ServeProcess;
import org.segy.lab.TlsIdentity;
import org.segy.lab.calls.Site;
import org.segy.lab.calls.Station;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;

/** One {@code segy serve} with four peers and an operator, which the tests of operations share. */
final class Appliance implements AutoCloseable {
  static final String GROUP = "sip:ops@police.example";

  private static final String POLICY =
      """
      routes:
        - {from: police, to: fire, allow: [private-call, group-key]}
        - {from: radio, to: pbx, allow: [private-call]}
      groups:
        sip:ops@police.example: {home: police, members: ["sip:*@fire.example"]}
      operators: {trust: operator.pem}
      """;

  final Site police = Site.mc(new Agency("police"), new Station("127.0.0.2", "tls"));
  final Site fire = Site.mc(new Agency("fire"), new Station("127.0.0.3", "tcp"));
  final Site radio = Site.plain("radio", Security.NONE, new Station("127.0.0.4", "udp"));
  final Site pbx = Site.plain("pbx", Security.SDES, new Station("127.0.0.5", "tls"));
  final TlsIdentity operator = TlsIdentity.selfSigned("operator.agency.example");
  final Path directory = Files.createTempDirectory("segy-appliance");
  final DevGateway gateway = new DevGateway(directory);
  final TokenFaults token = gateway.makeRootTokenFaulty();
  final ServeProcess service;

  private final Resources resources = new Resources();
  private final Resources ofTest = new Resources();
  private final String usual;
  private boolean changed;

  private Appliance() throws Exception {
    resources.add((AutoCloseable) () -> DevGateway.delete(directory));
    List<Site> sites = List.of(police, fire, radio, pbx);
    Files.writeString(directory.resolve("operator.pem"), operator.pem());
    StringBuilder peers = new StringBuilder("peers:\n");
    for (Site site : sites) {
      String entry = resources.add(site).enrol(directory);
      boolean usesTls = site.station().transport().equals("tls");
      peers.append(usesTls ? entry : entry.replaceAll(" +tls: .*\n", ""));
      peers.append(site == police ? "    gms: {options: [no-subscriptions]}\n" : "");
    }
    usual = peers + POLICY;
    gateway.edit(yaml -> yaml.replace("sip: [", "sip: [\"sip:127.0.0.1:0\", ")).configure(usual);
    gateway.add(
        "kms",
        "valid-to: " + Instant.now().plus(Duration.ofDays(700)).truncatedTo(ChronoUnit.DAYS));
    importGroupKey();
    service = resources.add(gateway.serve());
    for (Site site : sites) {
      site.join(gateway, service);
    }
  }

  private void importGroupKey() throws Exception {
    byte[] message = groupKey(police.agency(), KeyParameters::withGatewayBit);
    String hex = HexFormat.of().formatHex(message);
    Gktp gktp = new Gktp(KeyType.GMK, Optional.empty(), "1", Optional.empty(), hex);
    Path file =
        Files.writeString(
            directory.resolve("gktp.xml"), GktpDocument.of(GROUP, List.of(gktp)).toXml());
    gateway.run("groups", "import", file.toString()).outIfDone();
  }

  /** A new GMK from an agency's group server to one of the fire service's members. */
  byte[] groupKey(Agency issuer, UnaryOperator<KeyParameters> change) throws Exception {
    Instant expiry = Instant.now().plus(Duration.ofDays(20));
    KeyParameters about =
        change.apply(KeyParameters.of(KeyType.GMK).withGroups(List.of(GROUP)).withExpiry(expiry));
    try (TransportedKey gmk = TransportedKey.random(KeyType.GMK, new SecureRandom())) {
      return issuer.send(
          issuer.groupServer(), fire.uri("engine-1"), gateway.kms(), gmk, Optional.of(about));
    }
  }

  ApiClient policeServer() throws IOException {
    return service.client(police.agency().tls());
  }

  /** Connects a call, which is hung up after the test. */
  TestCall call(Site from, Site to) throws Exception {
    return ofTest.add(TestCall.connect(from, to));
  }

  /** Writes a variation on the usual peers and policy, which is undone after the test. */
  void write(UnaryOperator<String> change) throws IOException {
    String yaml = change.apply(usual);
    assertThat(yaml).isNotEqualTo(usual);
    changed = true;
    gateway.configure(yaml);
  }

  Segy.Outcome reload(UnaryOperator<String> change) throws IOException {
    write(change);
    return gateway.run("reload");
  }

  String status() {
    return gateway.run("status").out();
  }

  /** Takes the root's token away for the length of a check. */
  void withoutToken(ThrowingRunnable check) throws Throwable {
    token.vanish();
    try {
      eventually(() -> assertThat(service.monitor("/health/ready").statusCode()).isEqualTo(503));
      check.run();
    } finally {
      token.heal();
      eventually(() -> assertThat(service.monitor("/health/ready").statusCode()).isEqualTo(200));
    }
  }

  static void eventually(ThrowingRunnable check) {
    await()
        .atMost(Duration.ofSeconds(60))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(50))
        .untilAsserted(check);
  }

  private void reset() throws IOException {
    ofTest.close();
    if (changed) {
      changed = false;
      gateway.configure(usual).run("reload").outIfDone();
    }
    eventually(() -> assertThat(service.metric("segy_calls_active")).isZero());
    assertThat(service.log()).doesNotContain("\tat ");
  }

  @Override
  public void close() {
    resources.close();
  }

  /** Gives a test class's constructor the appliance, which lasts until all tests have run. */
  static final class Shared implements ParameterResolver, AfterEachCallback {
    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
      return parameter.getParameter().getType() == Appliance.class;
    }

    @Override
    public Appliance resolveParameter(ParameterContext parameter, ExtensionContext context) {
      return store(context).getOrComputeIfAbsent(Appliance.class, type -> start(), Appliance.class);
    }

    @Override
    public void afterEach(ExtensionContext context) throws IOException {
      if (context.getExecutionException().isEmpty()) {
        store(context).get(Appliance.class, Appliance.class).reset();
      } else {
        Appliance used = store(context).remove(Appliance.class, Appliance.class);
        System.err.println(used.service.log());
        used.close();
      }
    }

    private static ExtensionContext.Store store(ExtensionContext context) {
      return context.getRoot().getStore(ExtensionContext.Namespace.GLOBAL);
    }

    private static Appliance start() {
      try {
        return new Appliance();
      } catch (Exception e) {
        throw new IllegalStateException("the gateway did not start", e);
      }
    }
  }
}
