package org.segy.lab.groups;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.segy.gateway.runtime.Resources;
import org.segy.hsm.testing.TokenFaults;
import org.segy.lab.Agency;
import org.segy.lab.DevGateway;
import org.segy.lab.ServeProcess;
import org.segy.lab.calls.Site;
import org.segy.lab.calls.Station;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.UidForm;

/** One {@code segy serve} for all the tests of groups. Each test has groups of its own. */
final class GroupWorld implements AutoCloseable {
  private static final String POLICY =
      """
      routes:
        - {from: police, to: fire, allow: group-key}
        - {from: police, to: medic, allow: group-key, keys: separate}
        - {from: police, to: brief, allow: group-key}
        - {from: police, to: radio, allow: group-key}
        - {from: radio, to: police, allow: group-key}
        - {from: radio, to: fire, allow: group-key}
        - {from: radio, to: medic, allow: group-key}
        - {from: radio, to: brief, allow: group-key}
      groups:
        sip:life@police.example: {home: police, members: "sip:unit-*@fire.example"}
        sip:forged@police.example: {home: police, members: sip:unit-1@fire.example}
        sip:flaky@police.example: {home: police, members: [sip:barred@fire.example, sip:unit-1@fire.example]}
        sip:roles@police.example: {home: police, members: "sip:*@fire.example", subscribe-as: sip:gms@fire.example}
        sip:apart@police.example: {home: police, members: sip:unit-1@medic.example, rekey: {notice: 0}}
        sip:inner@police.example: {home: police, members: sip:unit-1@fire.example}
        sip:crash@police.example: {home: police, members: "sip:*@fire.example"}
        sip:fetched@police.example: {home: police, document: xcap, members: "sip:unit-*@fire.example"}
        sip:posted@police.example: {home: police, members: "sip:*@fire.example"}
        sip:outage@police.example: {home: police, members: "sip:*@fire.example"}
        sip:moved@police.example: {home: police, document: xcap}
        sip:ch1@radio.example: {home: radio, members: ["sip:*@fire.example", "sip:*@police.example"], multicast-floor-control: true}
        sip:ch2@radio.example: {home: radio, document: ch2.xml}
        sip:ch3@radio.example: {home: radio, members: "sip:*@police.example", regroup-by: police}
        sip:ch4@radio.example: {home: radio, members: "sip:*@police.example", regroup-by: police}
        sip:ch5@radio.example: {home: radio, members: "sip:*@brief.example"}
        sip:ch6@radio.example: {home: radio, members: "sip:*@medic.example"}
        sip:ch7@radio.example: {home: radio, members: "sip:*@fire.example"}
        sip:ems@fire.example: {home: fire, members: "sip:*@fire.example", regroup-by: police}
        sip:busy@fire.example: {home: fire, members: "sip:*@fire.example", regroup-by: police}
        sip:tower@fire.example: {home: fire, members: "sip:*@fire.example", regroup-by: radio}
        sip:ward@medic.example: {home: medic, members: "sip:*@medic.example", regroup-by: radio}
        sip:patch@radio.example: {home: radio, document: patch.xml}
      """;

  private final Resources resources = new Resources();

  final Site police;
  final Site fire;
  final Site medic;

  /** Its KMS changes period every eight seconds. */
  final Site brief;

  final GroupServer policeGms;
  final XcapServer policeXcap;
  final XcapServer fireXcap;
  final XcapServer medicXcap;
  final DevGateway gateway;
  final TokenFaults token;
  ServeProcess service;

  private GroupWorld() throws Exception {
    Path directory = Files.createTempDirectory("segy-groups");
    resources.add((AutoCloseable) () -> DevGateway.delete(directory));
    gateway = new DevGateway(directory);
    token = gateway.makeRootTokenFaulty();
    police =
        resources.add(Site.mc(new Agency("police"), new Station("127.0.0.1", "tls")).withSpk());
    fire = resources.add(Site.mc(new Agency("fire"), new Station("127.0.0.2", "tcp")));
    medic = resources.add(Site.mc(new Agency("medic"), new Station("127.0.0.3", "tcp")));
    brief =
        resources.add(
            Site.mc(
                new Agency("brief", new KeyPeriod(8, 0), UidForm.RAW),
                new Station("127.0.0.4", "tcp")));
    policeGms = new GroupServer(police);
    policeGms.bar(fire.uri("barred"));
    policeXcap = resources.add(new XcapServer(police.agency(), gateway));
    fireXcap = resources.add(new XcapServer(fire.agency(), gateway));
    medicXcap = resources.add(new XcapServer(medic.agency(), gateway));
    policeXcap.responses.put(
        police.uri("fetched"),
        new XcapServer.Response(200, Samples.group(police.uri("fetched"), "")));
    policeXcap.responses.put(police.uri("moved"), new XcapServer.Response(302, ""));
    write("police.token", "a.bearer.token\n");
    write(
        "ch2.xml",
        Samples.group("sip:ch2@radio.example", "", fire.uri("stays"), fire.uri("leaves")));
    write("patch.xml", Samples.group("sip:patch@radio.example", ""));
    gateway.configure(peers(directory) + POLICY);
    police.sealSpk(gateway);
    for (Site site : sites()) {
      // The gateway subscribes as soon as it starts, and its GMS must be able to answer.
      site.trust(gateway);
    }
    start();
  }

  private String peers(Path directory) throws IOException {
    String gms = "    max-rate: 1000\n    gms: {%s}\n";
    return "peers:\n"
        + police.enrol(directory)
        + gms.formatted("xcap-root: " + policeXcap.root() + ", token-file: police.token")
        + fire.enrol(directory)
        + gms.formatted("xcap-root: " + fireXcap.root() + ", mkfc-servers: sip:mcptt@fire.example")
        + medic.enrol(directory)
        + gms.formatted(
            "xcap-root: "
                + medicXcap.root()
                + ", options: [single-gktp, keys-in-regroup, early-regroup-schema, encoded-group-ids]")
        + brief.enrol(directory)
        + "  radio: {security: none, identities: \"sip:*@radio.example\"}\n";
  }

  private List<Site> sites() {
    return List.of(police, fire, medic, brief);
  }

  void start() throws Exception {
    service = resources.add(gateway.serve());
    for (Site site : sites()) {
      site.join(gateway, service);
    }
  }

  /** Replaces a file in one step, as a careful editor does. */
  Path write(String name, String text) throws IOException {
    Path draft = Files.writeString(gateway.directory().resolve(name + ".new"), text);
    return Files.move(draft, gateway.directory().resolve(name), StandardCopyOption.ATOMIC_MOVE);
  }

  /** What {@code segy groups} says of one group. */
  JsonObject listed(String group) throws IOException {
    return new JsonArray(gateway.run("groups", "--json").outIfDone())
        .stream()
            .map(JsonObject.class::cast)
            .filter(entry -> entry.getString("group").equals(group))
            .findFirst()
            .orElseThrow();
  }

  /** The states of a group's keys, by key ID. */
  Map<String, String> states(String group) throws IOException {
    return listed(group).getJsonArray("keys").stream()
        .map(JsonObject.class::cast)
        .collect(Collectors.toMap(key -> key.getString("key_id"), key -> key.getString("state")));
  }

  static void eventually(ThrowingRunnable check) {
    await()
        .atMost(Duration.ofSeconds(90))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(50))
        .untilAsserted(check);
  }

  @Override
  public void close() {
    resources.close();
  }

  /** Gives a test class's constructor the world, which lasts until all tests have run. */
  static final class Shared implements ParameterResolver, AfterEachCallback {
    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
      return parameter.getParameter().getType() == GroupWorld.class;
    }

    @Override
    public GroupWorld resolveParameter(ParameterContext parameter, ExtensionContext context) {
      return world(context);
    }

    @Override
    public void afterEach(ExtensionContext context) {
      String log = world(context).service.log();
      context.getExecutionException().ifPresent(failure -> System.err.println(log));
      assertThat(log).doesNotContain("\tat ", "a.bearer.token");
    }

    private static GroupWorld world(ExtensionContext context) {
      return context
          .getRoot()
          .getStore(ExtensionContext.Namespace.GLOBAL)
          .getOrComputeIfAbsent(GroupWorld.class, type -> create(), GroupWorld.class);
    }

    private static GroupWorld create() {
      try {
        return new GroupWorld();
      } catch (Exception e) {
        throw new IllegalStateException("the gateway did not start", e);
      }
    }
  }
}
