package org.segy.lab.pool;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.runtime.Resources;
import org.segy.hsm.HsmUnavailableException;
import org.segy.lab.Agency;
import org.segy.lab.DevGateway;
import org.segy.lab.calls.Line;
import org.segy.lab.calls.Receptionist;
import org.segy.lab.calls.SipText;
import org.segy.lab.calls.Site;
import org.segy.lab.calls.Station;
import org.segy.lab.groups.GroupServer;
import org.segy.testing.Postgres;

/**
 * Two nodes with separate tokens, on PostgreSQL and behind Kamailio. The first makes the root and
 * begins on SQLite, and its store is moved. The second is restored from the shares.
 */
public final class Pair implements AutoCloseable {
  /** The police's GMS keys it, and a radio channel is patched to it. */
  public static final String POLICE_GROUP = "sip:ops@police.example";

  /** The pseudo GMS keys it. */
  public static final String RADIO_GROUP = "sip:chat@radio.example";

  public static final Duration REKEY = Duration.ofSeconds(2);

  private static final Duration PATIENCE = Duration.ofMinutes(1);
  private static final String POLICY =
      """
      routes:
        - {from: police, to: fire, allow: [private-call, group-key, data]}
        - {from: police, to: radio, allow: [private-call, group-call, group-key, data]}
        - {from: radio, to: police, allow: [private-call, group-call, group-key]}
        - {from: depot, to: radio, allow: private-call}
      groups:
        sip:ops@police.example:
          home: police
          members: [sip:member@fire.example, sip:channel@radio.example]
        sip:patrol@police.example: {home: police, members: "sip:*@fire.example"}
        sip:chat@radio.example:
          home: radio
          type: pre-arranged
          members: sip:member@police.example
          rekey: {every: %ds, notice: 0s}
      patches:
        channel: {group: sip:ops@police.example, member: sip:channel@radio.example}
      """
          .formatted(REKEY.toSeconds());

  private final Resources resources = new Resources();
  private final Path directory = Files.createTempDirectory("segy-pool");
  private final List<SipText> affiliations = new CopyOnWriteArrayList<>();
  private final List<Site> sites = new ArrayList<>();
  public final Postgres postgres;
  public final String database;
  public final Kamailio kamailio;
  public final Receptionist police;
  public final Receptionist fire;
  public final Receptionist radio;

  /** A peer for which the dispatcher may not speak. */
  public final Receptionist depot;

  public final GroupServer policeGms;
  public final List<Node> nodes;

  /** Nothing runs but PostgreSQL and the peers until {@link #start}. */
  public Pair() throws IOException, HsmUnavailableException {
    resources.add((AutoCloseable) () -> DevGateway.delete(directory));
    postgres = resources.add(Postgres.started());
    database = postgres.newDatabase();
    kamailio = resources.add(new Kamailio(directory.resolve("kamailio")));
    police = add(Site.mc(new Agency("police"), new Station("127.0.0.2", "tls")).withSpk());
    fire = add(Site.mc(new Agency("fire"), new Station("127.0.0.3", "tls")));
    radio = add(Site.plain("radio", Peer.Security.NONE, new Station("127.0.0.4", "udp")));
    depot = add(Site.plain("depot", Peer.Security.NONE, new Station("127.0.0.5", "udp")));
    policeGms = new GroupServer(police.site());
    police.site().station().serve("PUBLISH", this::affiliate);
    nodes = List.of(newNode("a", "127.0.0.11"), newNode("b", "127.0.0.12"));
    holdCeremonies();
    StringBuilder ofNodes = new StringBuilder();
    for (Node node : nodes) {
      ofNodes.append(Files.readString(node.gateway().tlsCertificate()));
    }
    Files.writeString(trustFile(), ofNodes + kamailio.identity().pem());
    kamailio.trust(
        sites.stream().map(site -> site.agency().tls().pem()).collect(Collectors.joining()),
        ofNodes.toString());
    for (Site site : sites) {
      site.trust(nodes.get(0).gateway());
      viaDispatcher(site);
    }
  }

  private Receptionist add(Site site) {
    sites.add(resources.add(site));
    return resources.add(new Receptionist(site));
  }

  /** One that is configured for these peers, and has no root yet. */
  public Node newNode(String name, String host) throws IOException, HsmUnavailableException {
    Path folder = Files.createTempDirectory(directory, name);
    Node node =
        resources.add(
            new Node(
                folder,
                name,
                host,
                kamailio.address("tls").getPort(),
                resources.add(new Cable(postgres.port()))));
    StringBuilder yaml = new StringBuilder("peers:\n");
    for (Site site : sites) {
      yaml.append(site.facing(host).enrol(folder)).append("    max-rate: 1000\n");
    }
    yaml.append(
        "dispatcher: {trust: '%s', peers: [police, fire, radio]}\n"
            .formatted(kamailio.certificateFile()));
    node.gateway().configure(yaml + POLICY);
    return node;
  }

  private void holdCeremonies() throws IOException {
    DevGateway first = nodes.get(0).gateway();
    DevGateway second = nodes.get(1).gateway();
    Path shares = Files.createDirectory(directory.resolve("shares"));
    first.run("init", "--shares", "2/3", "--share-dir", shares.toString()).outIfDone();
    first.importCertificate();
    police.site().sealSpk(first);
    useDatabase(nodes.get(0));
    first.run("store", "move", first.directory().resolve("segy.db").toString()).outIfDone();
    useDatabase(nodes.get(1));
    try (Stream<Path> files = Files.list(shares)) {
      Stream<String> two = files.limit(2).map(Path::toString);
      second.run(Stream.concat(Stream.of("restore"), two).toArray(String[]::new)).outIfDone();
    }
  }

  public void useDatabase(Node node) throws IOException {
    String store =
        "store: postgresql://%s@%s/%s\nstore-password-file: '%s'"
            .formatted(
                Postgres.USER, node.cable().hostAndPort(), database, postgres.passwordFile());
    node.gateway().edit(yaml -> yaml.replace("store: segy.db", store));
  }

  /** Starts whatever nodes are not running, and waits until each sees both ready. */
  public void startNodes() throws IOException, InterruptedException {
    for (Node node : nodes) {
      if (!node.isRunning()) {
        node.start();
      }
    }
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!isWhole()) {
      if (System.nanoTime() - deadline > 0) {
        throw new IOException("the pool did not form:\n" + nodes.get(0).service().log());
      }
      Thread.sleep(50);
    }
  }

  private boolean isWhole() throws IOException, InterruptedException {
    double owners = 0;
    for (Node node : nodes) {
      if (node.service().monitor("/health/ready").statusCode() != 200
          || node.service().metric("segy_pool_nodes_ready") < nodes.size()) {
        return false;
      }
      owners += node.service().metric("segy_pool_owner");
    }
    return owners == 1;
  }

  public Pair start() throws IOException, InterruptedException {
    startNodes();
    kamailio.start();
    return this;
  }

  public Node owner() throws IOException, InterruptedException {
    for (Node node : nodes) {
      if (node.isOwner()) {
        return node;
      }
    }
    throw new IOException("the pool has no owner");
  }

  public Node otherThan(Node node) {
    return nodes.get(1 - nodes.indexOf(node));
  }

  /** Has a site send all its requests to the dispatcher, even within a dialog. */
  public void viaDispatcher(Site site) throws IOException {
    aim(site, kamailio.address(site.station().transport()));
  }

  public void straightTo(Node node, Site site) throws IOException {
    aim(site, node.address(site.station().transport()));
  }

  private void aim(Site site, InetSocketAddress address) throws IOException {
    site.station().aimAt(address, site.agency().tls().context(trustFile()));
  }

  /** The certificates of both nodes and the dispatcher. */
  public Path trustFile() {
    return directory.resolve("trust.pem");
  }

  private void affiliate(Line line, SipText publish) throws IOException {
    affiliations.add(publish);
    line.respond(publish, 200, List.of(), "");
  }

  /** Every PUBLISH that the police have had. */
  public List<SipText> affiliations() {
    return List.copyOf(affiliations);
  }

  @Override
  public void close() {
    resources.close();
  }
}
