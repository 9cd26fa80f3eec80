package org.segy.lab.calls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.segy.gateway.groups.documents.Gktp;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.media.floor.FieldType;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.floor.MessageType;
import org.segy.gateway.policy.Peer.Security;
import org.segy.lab.Agency;
import org.segy.lab.groups.Subscriber;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;

/** One {@code segy serve} with groups homed on every kind of peer. */
final class Talkgroups extends Network {
  static final String RULES_FOR_ALL =
      "<cp:ruleset><cp:rule id=\"all\"><cp:conditions><is-list-member/></cp:conditions><cp:actions>"
          + "<gi:allow-MCPTT-emergency-call>true</gi:allow-MCPTT-emergency-call>"
          + "</cp:actions></cp:rule></cp:ruleset>";
  static final String PRE_ARRANGED =
      "<gi:on-network-invite-members>true</gi:on-network-invite-members>";
  static final String DISABLED = "<gi:on-network-disabled/>";

  private static final String POLICY =
      """
      groups:
        sip:chat@police.example: {home: police, members: EVERYONE}
        sip:prearranged@police.example: {home: police, members: EVERYONE, type: pre-arranged}
        sip:chat@radio.example: {home: radio, members: EVERYONE}
        sip:prearranged@radio.example: {home: radio, members: EVERYONE, type: pre-arranged}
        sip:chat@pbx.example: {home: pbx, members: EVERYONE}
        sip:chat@iwf.example: {home: iwf, members: EVERYONE}
        sip:prearranged@iwf.example: {home: iwf, members: EVERYONE, type: pre-arranged}
        sip:rekeyed@police.example: {home: police, members: EVERYONE}
        sip:rekeyed@radio.example: {home: radio, members: EVERYONE, rekey: {notice: 2s}}
        sip:revoked@police.example: {home: police, members: EVERYONE}
        sip:regrouped@police.example: {home: police, members: EVERYONE}
        sip:keyless@police.example: {home: police, members: EVERYONE}
        sip:few@police.example: {home: police, members: [sip:bo@fire.example]}
        sip:strict@police.example: {home: police, document: strict.xml}
        sip:clear@police.example: {home: police, document: clear.xml}
        sip:closed@police.example: {home: police, document: closed.xml}
        sip:changing@police.example: {home: police, document: changing.xml}
        sip:standing@police.example: {home: police, document: standing.xml}
        sip:patched@police.example: {home: police, document: patched.xml}
      patches:
        channel: {group: sip:patched@police.example, member: sip:channel@radio.example}
        console: {group: sip:patched@police.example, member: sip:console@pbx.example, refresh: 2s}
        sipp: {group: sip:patched@police.example, member: sip:test@sipp.example, codec: PCMU/8000}
      """
          .replace(
              "EVERYONE",
              "[\"sip:b*@police.example\", \"sip:*@fire.example\", \"sip:*@medic.example\","
                  + " \"sip:b*@radio.example\", \"sip:b*@pbx.example\", \"sip:b*@iwf.example\"]");

  final Site police = add(Site.mc(new Agency("police"), new Station("127.0.0.2", "tls")).withSpk());
  final Site fire = add(Site.mc(new Agency("fire"), new Station("127.0.0.3", "tcp")));
  final Site medic = add(Site.mc(new Agency("medic"), new Station("127.0.0.7", "tls")).withSpk());
  final Site radio = add(Site.plain("radio", Security.NONE, new Station("127.0.0.4", "udp")));
  final Site pbx = add(Site.plain("pbx", Security.SDES, new Station("127.0.0.5", "tls")));
  final Site iwf = add(Site.interworking("iwf", new Station("127.0.0.6", "tcp")));

  final int sippPort = SippTest.freePort();

  private final String usual;
  private final Map<KeyId, TransportedKey> issued = new ConcurrentHashMap<>();
  private final Map<String, TransportedKey> latest = new HashMap<>();

  /** A member's call with a group, as its two ends see it. */
  record Ends(Handset member, Handset home, String user, String group) {}

  private Talkgroups() throws Exception {
    define(
        "strict",
        member("bo@iwf")
            + member("bo@fire")
            + member("bo@radio")
            + "<entry uri=\"sip:ears@iwf.example\"><gi:on-network-recvonly/></entry>"
            + member("barred@iwf"),
        "<cp:ruleset><cp:rule id=\"most\"><cp:conditions><cp:identity><cp:many>"
            + "<cp:except id=\"sip:barred@iwf.example\"/></cp:many></cp:identity></cp:conditions>"
            + "<cp:actions><join-handling>true</join-handling></cp:actions></cp:rule></cp:ruleset>");
    define(
        "clear",
        member("bo@iwf"),
        "<gi:protect-media>false</gi:protect-media>"
            + "<gi:protect-floor-control-signalling>false</gi:protect-floor-control-signalling>");
    define("closed", member("bo@iwf"), DISABLED);
    define("changing", member("bo@iwf"), "");
    define("standing", "", "");
    define("patched", "", "");
    gateway.edit(yaml -> yaml.replace("sip: [", "sip: [\"sip:127.0.0.1:0\", "));
    usual = peers() + routes() + POLICY;
    gateway.configure(usual);
    police.sealSpk(gateway);
    medic.sealSpk(gateway);
    issue("chat", "prearranged", "few", "strict", "changing", "standing", "patched");
    serve();
  }

  private String peers() throws IOException {
    StringBuilder peers = new StringBuilder("peers:\n" + SippTest.peer(sippPort));
    for (Site site : List.of(police, fire, medic, pbx, iwf, radio)) {
      peers.append(site.enrol(gateway.directory()));
      peers.append(
          "    max-rate: 10000\n    probe-interval: 0\n    gms: {options: [no-subscriptions]}\n");
    }
    return peers
        + "    identity-map: {\"sip:b-*@radio.example\": \"40*\", \"sip:few@police.example\": \"900\"}\n";
  }

  /** The medics keep their keys apart, and cannot call the radio system's groups. */
  private static String routes() {
    StringBuilder routes = new StringBuilder("routes:\n");
    String route = "  - {from: %s, to: %s, allow: [group-call, group-key], keys: %s}\n";
    for (String pair :
        List.of(
            "police fire",
            "police medic",
            "police radio",
            "police pbx",
            "police iwf",
            "police sipp",
            "radio iwf")) {
      String[] ends = pair.split(" ", -1);
      String keys = ends[1].equals("medic") ? "separate" : "same";
      routes.append(route.formatted(ends[0], ends[1], keys));
      routes.append(route.formatted(ends[1], ends[0], keys));
    }
    return routes.toString();
  }

  /** Reloads the usual configuration, with a change. */
  void reload(UnaryOperator<String> change) throws IOException {
    gateway.configure(change.apply(usual)).run("reload").outIfDone();
  }

  static String member(String user) {
    return "<entry uri=\"sip:" + user + ".example\"/>";
  }

  /** Writes the document of one of the police's groups. */
  void define(String name, String entries, String more) throws IOException {
    String document =
        """
        <group xmlns="urn:oma:xml:poc:list-service" xmlns:cp="urn:ietf:params:xml:ns:common-policy"
            xmlns:gi="urn:3gpp:ns:mcpttGroupInfo:1.0">
          <list-service uri="%s"><list>%s</list>%s</list-service>
        </group>
        """
            .formatted(police.uri(name), entries, more);
    Path draft = Files.writeString(gateway.directory().resolve("draft.xml"), document);
    Files.move(draft, draft.resolveSibling(name + ".xml"), StandardCopyOption.ATOMIC_MOVE);
  }

  /** The police's GMS makes one GMK for some of its groups. */
  TransportedKey issue(String... names) throws Exception {
    List<String> groups = List.of(names).stream().map(police::uri).toList();
    TransportedKey gmk = TransportedKey.random(KeyType.GMK, new SecureRandom());
    deliver(groups.get(0), Optional.empty(), gmk, about(groups));
    groups.forEach(group -> latest.put(group, gmk));
    return gmk;
  }

  static KeyParameters about(List<String> groups) {
    return KeyParameters.of(KeyType.GMK).withGroups(groups).withGatewayBit();
  }

  /** Gives the gateway a GKTP document of the police's. */
  String deliver(String group, Optional<String> temporary, TransportedKey gmk, KeyParameters about)
      throws Exception {
    issued.put(gmk.id(), gmk);
    temporary.ifPresent(id -> latest.put(id, gmk));
    Agency agency = police.agency();
    byte[] message =
        agency.send(agency.groupServer(), fire.uri("bo"), gateway.kms(), gmk, Optional.of(about));
    Gktp gktp =
        new Gktp(KeyType.GMK, temporary, "1", Optional.empty(), HexFormat.of().formatHex(message));
    Path file = gateway.directory().resolve("gktp.xml");
    Files.writeString(file, GktpDocument.of(group, List.of(gktp)).toXml(), UTF_8);
    return gateway.run("groups", "import", file.toString()).outIfDone();
  }

  /** The GMKs that a member at an MC site has. Those that the gateway makes, it must fetch. */
  GroupCipher cipher(Site site, String user, String group) throws Exception {
    if (homeOf(group) == police && site != medic) {
      return new GroupCipher(user, latest.get(group), issued::get);
    }
    List<TransportedKey> fetched = fetch(site, group);
    return new GroupCipher(
        user,
        fetched.get(fetched.size() - 1),
        id -> {
          if (fetched.stream().noneMatch(key -> key.id().equals(id))) {
            fetched.addAll(fetch(site, group));
          }
          return fetched.stream().filter(key -> key.id().equals(id)).findFirst().orElseThrow();
        });
  }

  private List<TransportedKey> fetch(Site site, String group) throws IOException {
    Subscriber member = Subscriber.member(site, site.uri("bo"), group);
    try {
      member.subscribe(0);
      return new ArrayList<>(
          member.open(member.awaitNotify()).stream().map(Subscriber.Received::key).toList());
    } catch (InterruptedException e) {
      throw new InterruptedIOException();
    }
  }

  Site homeOf(String group) {
    return site(group.replaceAll(".*@|\\.example", ""));
  }

  /** A handset that is about to dial into a group. Its type is in its name, or else is chat. */
  Handset dialler(Site site, String user, String group) throws IOException {
    return withButton(site, handset(site, site.uri(user), group).inGroup(typeOf(group), group));
  }

  /** The home's handset, about to invite a member for its user Al. */
  Handset inviter(String group, String member) throws IOException {
    Site home = homeOf(group);
    return withButton(
        home,
        handset(home, home.isPlain() ? group : home.uri("al"), member)
            .inGroup("prearranged", group));
  }

  static String typeOf(String group) {
    return group.startsWith("sip:prearranged@") ? "prearranged" : "chat";
  }

  private static Handset withButton(Site site, Handset handset) {
    return site.isPlain() ? handset : handset.withFloor("mc_priority=5");
  }

  @Override
  Handset ringing(Site site) throws IOException, InterruptedException {
    return withButton(site, super.ringing(site));
  }

  Ends join(Site site, String user, String group) throws Exception {
    return join(site, dialler(site, user, group), group);
  }

  Ends join(Site site, Handset member, String group) throws Exception {
    member.dial();
    if (standsInForClient(site, group)) {
      acceptPublish(homeOf(group));
    }
    Handset home = World.answer(member, ringing(homeOf(group)));
    return keyed(site, new Ends(member, home, member.caller(), group));
  }

  Ends invite(Site site, String user, String group) throws Exception {
    Handset home = inviter(group, site.uri(user)).dial();
    return keyed(site, new Ends(World.answer(home, ringing(site)), home, site.uri(user), group));
  }

  /** Gives the ends at MC sites their keys. */
  Ends keyed(Site site, Ends ends) throws Exception {
    Site home = homeOf(ends.group());
    if (site.security() == Security.MIKEY_SAKKE) {
      ends.member().voice().use(cipher(site, ends.user(), ends.group()));
    }
    if (home.security() == Security.MIKEY_SAKKE) {
      ends.home().voice().use(cipher(home, home.uri("al"), ends.group()));
    }
    return ends;
  }

  private boolean standsInForClient(Site site, String group) {
    return site.isPlain() && !homeOf(group).isPlain();
  }

  /** The member hangs up a call that it dialled. */
  void leave(Site site, Ends ends) throws Exception {
    World.hangUp(ends.member(), ends.home());
    if (standsInForClient(site, ends.group())) {
      assertThat(acceptPublish(homeOf(ends.group())).header("Expires")).isEqualTo("0");
    }
  }

  static SipText acceptPublish(Site home) throws Exception {
    return answerPublish(home, 200);
  }

  static SipText answerPublish(Site home, int status, String... headers) throws Exception {
    Line line = home.station().awaitArrival();
    SipText publish = line.awaitRequest("PUBLISH");
    line.respond(publish, status, List.of(headers), "");
    return publish;
  }

  /** The member asks for the floor, if it can, and says something that the home hears. */
  void memberTalks(Site site, Ends ends) throws IOException {
    Button home = ends.home().button();
    boolean homeHasFloor = !homeOf(ends.group()).isPlain();
    List<String> words =
        IntStream.range(0, 2 * Voice.BEFORE_ROLL_OVER)
            .mapToObj(i -> "this is packet " + i)
            .toList();
    if (site.isPlain()) {
      say(ends.member(), words);
    } else {
      ends.member().button().send(request(ends.user()));
    }
    if (homeHasFloor) {
      assertThat(home.await(MessageType.REQUEST).text(FieldType.USER_ID)).contains(ends.user());
      home.send(FloorMessage.of(MessageType.GRANTED));
    }
    if (!site.isPlain()) {
      ends.member().button().await(MessageType.GRANTED);
      say(ends.member(), words);
    }
    for (String word : words) {
      assertThat(ends.home().voice().hear()).asString(UTF_8).isEqualTo(word);
    }
    if (!site.isPlain()) {
      ends.member().button().send(FloorMessage.of(MessageType.RELEASE));
      if (homeHasFloor) {
        home.await(MessageType.RELEASE);
      }
    }
  }

  /**
   * The home's user Al talks, and the member hears. Returns the talker whom the member is told of.
   */
  Optional<String> homeTalks(Site site, Ends ends) throws IOException {
    Site home = homeOf(ends.group());
    if (home.isPlain()) {
      assertReaches(ends.home(), ends.member());
    } else {
      ends.home()
          .button()
          .send(FloorMessage.of(MessageType.TAKEN).with(FieldType.GRANTED_PARTY, home.uri("al")));
    }
    Optional<String> named =
        site.isPlain()
            ? Optional.empty()
            : ends.member().button().await(MessageType.TAKEN).text(FieldType.GRANTED_PARTY);
    assertReaches(ends.home(), ends.member());
    return named;
  }

  private static void say(Handset talker, List<String> words) throws IOException {
    for (String word : words) {
      talker.voice().say(word.getBytes(UTF_8));
    }
  }

  static FloorMessage request(String user) {
    return FloorMessage.of(MessageType.REQUEST).with(FieldType.USER_ID, user);
  }

  static void assertReaches(Handset talker, Handset listener) throws IOException {
    assertThat(talker.voice().reaches(listener.voice(), 2 * Voice.BEFORE_ROLL_OVER)).isTrue();
  }

  double dropped(String reason) throws IOException, InterruptedException {
    return service.metric("segy_media_packets_dropped_total", "reason=\"" + reason + "\"");
  }

  /** Gives a test class's constructor the talkgroups. */
  static final class Shared extends Sharing<Talkgroups> {
    Shared() {
      super(Talkgroups.class, Talkgroups::new);
    }
  }
}
