package org.segy.lab.mcdata;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import javax.net.ssl.SSLContext;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.segy.gateway.groups.documents.Gktp;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.runtime.Resources;
import org.segy.lab.Agency;
import org.segy.lab.DevGateway;
import org.segy.lab.ServeProcess;
import org.segy.lab.calls.Site;
import org.segy.lab.calls.Station;
import org.segy.lab.groups.Subscriber;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;

/** One {@code segy serve} with an MCData peer of every kind, which all these tests share. */
final class DataWorld implements AutoCloseable {
  static final String OPS = "sip:ops@police.example";
  static final String DISPATCH = "sip:dispatch@radio.example";
  static final String TEXT = "Zufahrt über die Brücke";
  static final String SIPP_HOST = "127.0.0.10";
  static final String EAR = "application/vnd.3gpp.mc-signalling-ear";

  private static final String EAR_NUMBERS =
      "type: %s, roles: {user: %s, group: %s}, monp-iei: %s, request-iei: 0x60, request-id-iei: 0x61, request-expiry-iei: 0x62";
  private static final AtomicInteger USERS = new AtomicInteger();

  /** The home of {@link #OPS}, with an SPK. */
  final Site police;

  /** Shares keys with the police. */
  final Site fire;

  /** Has keys of its own, and other names for police cars. */
  final Site medic;

  /** Differs in every way that a setting can say. */
  final Site coast;

  final Site iwf;

  /** The home of {@link #DISPATCH}. */
  final Site radio;

  /** The police may write to it, but it may not write back. */
  final Site pager;

  final Site pbx;
  final Storage policeFiles;
  final Storage openFiles;
  final TransportedKey gmk = TransportedKey.random(KeyType.GMK, new SecureRandom());
  final int sippPort;
  final DevGateway gateway;
  ServeProcess service;

  private final String configuration;
  private final Resources resources = new Resources();
  private final List<Site> sites = new ArrayList<>();

  private final Map<Site, HttpClient> clients = new HashMap<>();

  private DataWorld(Path directory) throws Exception {
    resources.add((AutoCloseable) () -> DevGateway.delete(directory));
    police = add(Site.mc(new Agency("police"), new Station("127.0.0.2", "tls")).withSpk());
    fire = add(Site.mc(new Agency("fire"), new Station("127.0.0.3", "tcp")));
    medic = add(Site.mc(new Agency("medic"), new Station("127.0.0.4", "tcp")).withSpk());
    coast = add(Site.mc(new Agency("coast"), new Station("127.0.0.5", "tcp")));
    iwf = add(Site.interworking("iwf", new Station("127.0.0.6", "tcp")));
    radio = add(Site.plain("radio", Peer.Security.NONE, new Station("127.0.0.7", "udp")));
    pager = add(Site.interworking("pager", new Station("127.0.0.8", "tcp")));
    pbx = add(Site.plain("pbx", Peer.Security.SDES, new Station("127.0.0.9", "tls")));
    gateway = new DevGateway(directory);
    policeFiles = resources.add(Storage.secure(police.agency().tls(), gateway.tlsCertificate()));
    openFiles = resources.add(Storage.plain());
    Files.writeString(directory.resolve("files.token"), "t0ken\n");
    gateway.edit(yaml -> yaml.replace("sip: [", "sip: [\"sip:127.0.0.1:0\", "));
    try (DatagramSocket probe = new DatagramSocket(new InetSocketAddress(SIPP_HOST, 0))) {
      sippPort = probe.getLocalPort();
    }
    configuration = peers(directory) + routesAndGroups();
    gateway.configure(configuration);
    police.sealSpk(gateway);
    medic.sealSpk(gateway);
    importGmk(directory.resolve("ops.xml"));
    serve();
  }

  void serve() throws IOException, InterruptedException {
    service = gateway.serve();
    for (Site site : sites) {
      site.join(gateway, service);
    }
  }

  /** Runs with a changed configuration until the result is closed. */
  AutoCloseable reloaded(UnaryOperator<String> change) throws IOException {
    gateway.configure(change.apply(configuration)).run("reload").outIfDone();
    return () -> gateway.configure(configuration).run("reload").outIfDone();
  }

  private Site add(Site site) {
    sites.add(resources.add(site));
    return site;
  }

  private String peers(Path directory) throws IOException {
    String open = "hosts: \"" + openFiles.url("/files") + "\"";
    Map<Site, String> settings =
        Map.of(
            police,
            """
            gms: {options: [no-subscriptions]}
            data:
              series-time: 2s
              files: {hosts: "%s", token-file: files.token}
              ear: {%s}
            """
                .formatted(policeFiles.url("/files/"), EAR_NUMBERS.formatted("0x2a", 1, 2, "0x7f")),
            fire,
            "data: {psi: \"sip:mcdata@fire.example\", gateway-psi: \"sip:mcdata@gateway.example\", files: {%s}}"
                .formatted(open),
            medic,
            """
            identity-map: {"sip:car-*@police.example": "sip:mapped-*@medic.invalid", "sip:engine-1@fire.example": "sip:e1@medic.invalid"}
            data:
              files: {%s, protection: one-to-one-series}
              ear: {%s}
            """
                .formatted(open, EAR_NUMBERS.formatted("0x2b", 7, 8, "0x6f")),
            coast,
            """
            controls-calls: true
            data:
              payloads: {framing: inner, payload-iei: 0, signalling-algorithm: true, i-message-iei: 0x7f, part-size: 100}
              signatures: {send: always, require: true, original-iei: 0x10}
              files: {always-host: true}
              ear: {%s, send: always, require: true}
            """
                .formatted(EAR_NUMBERS.formatted("0x2a", 1, 2, "0x7f")),
            iwf,
            "data: {max-size: 100KiB, files: {%s, max-size: 16MiB}}".formatted(open),
            radio,
            "identity-map: {\"sip:unit-*@radio.example\": \"40*\", \"sip:car-*@police.example\": \"70*\"}",
            pager,
            "data: {files: {keep: 4s, quota: 6000, max-size: 5000}}",
            pbx,
            "data: {receipts: true}");
    StringBuilder peers = new StringBuilder("peers:\n");
    for (Site site : sites) {
      peers
          .append(site.enrol(directory))
          .append(("max-rate: 10000\n" + settings.get(site)).indent(4));
    }
    return peers
        + """
          sipp:
            security: none
            signalling: plain
            identities: ["sip:*@sipp.example"]
            sip: sip:%s:%d
            insecure-transport: true
            probe-interval: 0
        """
            .formatted(SIPP_HOST, sippPort);
  }

  private static String routesAndGroups() {
    StringBuilder yaml =
        new StringBuilder("routes:\n  - {from: police, to: pager, allow: [data]}\n");
    for (String pair :
        List.of(
            "police fire",
            "police medic",
            "police coast",
            "police iwf",
            "police radio",
            "police pbx",
            "fire medic",
            "fire sipp",
            "radio fire",
            "radio coast",
            "radio iwf",
            "radio pbx",
            "iwf pbx")) {
      String[] ends = pair.split(" ", -1);
      String route = "  - {from: %s, to: %s, allow: [data, group-key], keys: %s}\n";
      String keys = pair.equals("police medic") ? "separate" : "same";
      yaml.append(route.formatted(ends[0], ends[1], keys))
          .append(route.formatted(ends[1], ends[0], keys));
    }
    return yaml
        + """
        groups:
          sip:ops@police.example:
            home: police
            members: ["sip:m*@fire.example", "sip:m*@medic.example", "sip:m*@iwf.example", "sip:m*@radio.example"]
          sip:dispatch@radio.example: {home: radio, members: [sip:m1@fire.example]}
        """;
  }

  private void importGmk(Path file) throws IOException, MikeySakkeException {
    KeyParameters about = KeyParameters.of(KeyType.GMK).withGroups(List.of(OPS)).withGatewayBit();
    byte[] message =
        police
            .agency()
            .send(
                police.agency().groupServer(),
                fire.uri("m1"),
                gateway.kms(),
                gmk,
                Optional.of(about));
    Gktp gktp =
        new Gktp(
            KeyType.GMK,
            Optional.empty(),
            "1",
            Optional.empty(),
            HexFormat.of().formatHex(message));
    Files.writeString(file, GktpDocument.of(OPS, List.of(gktp)).toXml());
    gateway.run("groups", "import", file.toString()).outIfDone();
  }

  Site site(String name) {
    return sites.stream().filter(site -> site.toString().equals(name)).findFirst().orElseThrow();
  }

  static boolean isMc(Site site) {
    return site.security() == Peer.Security.MIKEY_SAKKE;
  }

  /** A user who has no keys with anyone yet. */
  static String newUser(Site site) {
    return site.uri("u" + USERS.incrementAndGet());
  }

  static TransportedKey newPck() {
    return TransportedKey.random(KeyType.PCK, new SecureRandom());
  }

  /** A message that starts a PCK. */
  static Draft keyed(Site site, String from, String to, TransportedKey pck)
      throws MikeySakkeException {
    return Draft.between(site, from, to).keyMessage(Draft.keyMessage(site, from, to, pck));
  }

  /** Adds signalling, and a text under a key. */
  static Draft saying(Draft draft, TransportedKey key, String text) {
    return draft
        .signalling(Wire.signalling(Wire.SDS))
        .payload(Wire.seal("43", key, Wire.textPayload(text)));
  }

  /** Answers the next MESSAGE at a site with 200, which must reach the sender. */
  static Delivery deliver(Draft.Sent sent, Site to) throws IOException, InterruptedException {
    eventually(() -> assertThat(to.station().hasArrival() || sent.isAnswered()).isTrue());
    assertThat(sent.line().heard()).as("an answer before delivery").isEmpty();
    Delivery delivery = Delivery.at(to).answer(200);
    assertThat(sent.status()).isEqualTo(200);
    return delivery;
  }

  static void assertRefused(Draft.Sent sent, int status, String... warnings)
      throws IOException, InterruptedException {
    assertThat(sent.answer().head()).startsWith("SIP/2.0 " + status).contains(warnings);
  }

  /** The GMK that the gateway gives a member. */
  static TransportedKey gmkAt(Site site, String member, String group)
      throws IOException, InterruptedException {
    Subscriber subscriber = Subscriber.member(site, member, group).start();
    TransportedKey key = subscriber.awaitKey(received -> true).key();
    subscriber.subscribe(0);
    return key;
  }

  static void eventually(ThrowingRunnable check) {
    await()
        .atMost(Duration.ofSeconds(60))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(5))
        .untilAsserted(check);
  }

  URI url(String path) {
    return URI.create("https://127.0.0.1:" + service.port("HTTPS") + path);
  }

  /** Sends a request as one of a site's servers. */
  HttpResponse<byte[]> https(Site site, HttpRequest.Builder request)
      throws IOException, InterruptedException {
    if (!clients.containsKey(site)) {
      SSLContext tls = site.agency().tls().context(gateway.tlsCertificate());
      clients.put(
          site,
          HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).sslContext(tls).build());
    }
    return clients
        .get(site)
        .send(
            request.timeout(Duration.ofMinutes(1)).build(),
            HttpResponse.BodyHandlers.ofByteArray());
  }

  /** The audit records that hold some text. */
  List<String> audited(String text) throws IOException {
    return gateway
        .run("audit", "export")
        .outIfDone()
        .lines()
        .filter(line -> line.contains(text))
        .toList();
  }

  @Override
  public void close() {
    service.close();
    resources.close();
  }

  /** Gives a test class's constructor the world, which lasts until all tests have run. */
  static final class Shared implements ParameterResolver, AfterEachCallback {
    private static final ExtensionContext.Namespace NAMESPACE =
        ExtensionContext.Namespace.create(DataWorld.class);

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
      return parameter.getParameter().getType() == DataWorld.class;
    }

    @Override
    public DataWorld resolveParameter(ParameterContext parameter, ExtensionContext context) {
      return world(context);
    }

    /** Nothing may have been delivered that the test did not expect. */
    @Override
    public void afterEach(ExtensionContext context) throws IOException, InterruptedException {
      DataWorld world = world(context);
      List<String> strays = new ArrayList<>();
      for (Site site : world.sites) {
        while (site.station().hasArrival()) {
          strays.add(Delivery.at(site).answer(200).message().head());
        }
      }
      assertThat(strays).isEmpty();
      assertThat(world.service.log()).doesNotContain("\tat ");
    }

    private static DataWorld world(ExtensionContext context) {
      return context
          .getRoot()
          .getStore(NAMESPACE)
          .getOrComputeIfAbsent(DataWorld.class, type -> start(), DataWorld.class);
    }

    private static DataWorld start() {
      try {
        return new DataWorld(Files.createTempDirectory("segy-data"));
      } catch (Exception e) {
        throw new IllegalStateException("the gateway did not start", e);
      }
    }
  }
}
