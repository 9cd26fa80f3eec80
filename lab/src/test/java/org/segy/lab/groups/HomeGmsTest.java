package org.segy.lab.groups;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.groups.GroupServer.about;
import static org.segy.lab.groups.GroupWorld.eventually;
import static org.segy.mikeysakke.keys.KeyType.GMK;
import static org.segy.mikeysakke.keys.KeyType.MKFC;

import io.vertx.core.json.JsonObject;
import java.net.URLEncoder;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.lab.ApiClient;
import org.segy.lab.calls.Line;
import org.segy.lab.calls.SipText;
import org.segy.lab.calls.Site;
import org.segy.lab.groups.GroupServer.Watcher;
import org.segy.lab.groups.Subscriber.Received;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.MikeyError;

/** Groups whose keys come from an MC peer's GMS, through {@code segy serve}. */
@ExtendWith(GroupWorld.Shared.class)
class HomeGmsTest {
  private final GroupWorld world;
  private final GroupServer gms;
  private final Site fire;
  private final TransportedKey first = Samples.newKey(GMK);
  private final TransportedKey second = Samples.newKey(GMK);

  HomeGmsTest(GroupWorld world) {
    this.world = world;
    this.gms = world.policeGms;
    this.fire = world.fire;
  }

  @Test
  void aKeyArrivesChangesAndIsRevoked() throws Exception {
    String group = "sip:life@police.example";
    gms.put(group, first, about(GMK, group).withText("Ops 1"));
    assertThat(gms.history(group)).as("a pattern names nobody to subscribe as").isEmpty();

    Subscriber one = member("unit-1", group);
    Received arrived = one.awaitKey(any -> true);
    assertThat(arrived.key().sameAs(first)).isTrue();
    assertThat(arrived.about().text()).isEqualTo("Ops 1");
    assertThat(arrived.signer()).isEqualTo("sip:gms@police.example");
    Subscriber two = member("unit-2", URLEncoder.encode(group, UTF_8));
    SipText notify = two.awaitNotify();
    Samples.validateKeys(notify.body());
    assertThat(notify.body()).contains("sel=\"" + two.entry() + "\"");
    assertThat(two.open(notify).get(0).message().csbId())
        .isEqualTo(first.csbIdFor(fire.uri("unit-2")));

    Instant later = Instant.now().plusSeconds(3600).truncatedTo(ChronoUnit.SECONDS);
    assertThat(
            gms.put(group, second, about(GMK, group).withActivation(later))
                .announce(group)
                .status())
        .isEqualTo(200);
    assertThat(two.awaitKey(held -> held.key().sameAs(second)).about().activation())
        .contains(later);
    assertThat(world.states(group))
        .isEqualTo(Map.of(first.id().toString(), "current", second.id().toString(), "pending"));

    gms.put(group, first, about(GMK, group).asRevoked()).announce(group);
    assertThat(one.awaitKey(held -> !held.about().usable()).about().status()).isEqualTo(2);
    gms.put(group, first, about(GMK, group)).announce(group);
    assertThat(member("unit-3", group).awaitKey(held -> held.key().sameAs(first)).about().usable())
        .isFalse();
    assertThat(gms.history(group)).extracting(Watcher::reader).containsOnly(fire.uri("unit-1"));
  }

  @Test
  void aBadPayloadGetsAMikeyErrorAndHidesNoGoodOne() throws Exception {
    String group = "sip:forged@police.example";
    Watcher watcher = gms.awaitWatcher(group);
    String good = gms.gktp(first, about(GMK, group), watcher.reader());
    String forged =
        gms.gktp(second, about(GMK, group), watcher.reader())
            .replaceFirst("(011a05.{40})(.{8})", "$100000000");

    SipText answer =
        gms.announce(
            group,
            "active",
            GroupServer.report(
                watcher.entry(), "<k:GMK-GKTPs>" + forged + good + "</k:GMK-GKTPs>"));

    assertThat(answer.status()).isEqualTo(488);
    assertThat(answer.header("Content-Type")).isEqualTo("application/mikey");
    assertThat(MikeyError.parse(answer.body().getBytes(ISO_8859_1)))
        .isEqualTo(
            new MikeyError(
                Optional.of(second.csbIdFor(watcher.reader())),
                List.of(MikeyError.Reason.AUTHENTICATION_FAILURE)));
    assertThat(world.service.log())
        .contains("bad-signature: GMK-GKTPs/GKTP[id=\"" + second.id() + "\"]");

    String unknown =
        "<k:GMK-GKTPs>"
            + gms.gktp(second, about(GMK, group), watcher.reader())
            + "</k:GMK-GKTPs><k:future must-understand=\"true\"/>";
    assertThat(gms.announce(group, "active", GroupServer.report(watcher.entry(), unknown)).status())
        .isEqualTo(488);
    assertThat(world.states(group)).containsOnlyKeys(first.id().toString());
  }

  @Test
  void theSubscriptionIsRefreshedAndOutlivesEveryEnd() throws Exception {
    String group = "sip:flaky@police.example";
    Line original = gms.awaitWatcher(group).line();
    assertThat(gms.history(group))
        .extracting(Watcher::reader)
        .startsWith(fire.uri("barred"))
        .endsWith(fire.uri("unit-1"));

    int before = gms.history(group).size();
    gms.announce(group, "active;expires=1", "");
    eventually(
        () ->
            assertThat(gms.history(group).stream().skip(before))
                .anyMatch(refresh -> refresh.line() == original));

    gms.put(group, first, about(GMK, group)).announce(group, "terminated;reason=deactivated", "");
    assertThat(member("unit-1", group).awaitKey(any -> true).key().sameAs(first)).isTrue();
    assertThat(gms.awaitWatcher(group).line()).isNotSameAs(original);
  }

  @Test
  void membersServersAndGmssEachGetOnlyTheirShare() throws Exception {
    String group = "sip:roles@police.example";
    TransportedKey mkfc = Samples.newKey(MKFC);
    gms.put(group, first, about(GMK, group)).put(group, mkfc, about(MKFC, group)).announce(group);
    assertThat(gms.awaitWatcher(group).reader()).isEqualTo("sip:gms@fire.example");

    assertThat(member("anyone", group).awaitDocument(any -> true))
        .extracting(held -> held.key().id())
        .containsExactly(first.id(), mkfc.id());
    assertThat(Subscriber.server(fire, fire.uri("mcptt"), group).start().awaitDocument(any -> true))
        .extracting(held -> held.key().id())
        .containsExactly(mkfc.id());
    assertThat(Subscriber.member(fire, fire.uri("mcptt"), group).start().awaitDocument(any -> true))
        .as("a server that calls itself a user")
        .extracting(held -> held.key().id())
        .containsExactly(mkfc.id());

    assertRefused(Subscriber.server(fire, fire.uri("other-server"), group), 403, "not-entitled");
    assertRefused(Subscriber.gms(fire, "sip:ems@fire.example", group), 403, "not-entitled");
    assertRefused(
        Subscriber.member(world.medic, world.medic.uri("unit-1"), group), 403, "not-entitled");
    assertRefused(Subscriber.member(world.medic, fire.uri("anyone"), group), 404, "unknown-caller");
    assertRefused(
        Subscriber.member(world.police, world.police.uri("car-1"), group), 403, "not-entitled");
    assertRefused(
        Subscriber.member(fire, fire.uri("anyone"), "sip:none@police.example"),
        404,
        "unknown-group");
    assertRefused(
        Subscriber.member(world.medic, world.medic.uri("a"), "sip:ems@fire.example"),
        403,
        "no-route");
    ApiClient.Answer byXcap =
        world
            .service
            .client(fire.agency().tls())
            .get("/xcap/org.3gpp.MCPTT-GKTP/global/byGroupID/" + group);
    assertThat(byXcap.status()).isEqualTo(403);
    assertThat(byXcap.body()).contains("never by XCAP");
  }

  @Test
  void aSeparateSideHasKeysOfItsOwnThatFollowTheHomes() throws Exception {
    String group = "sip:apart@police.example";
    Subscriber medic = Subscriber.member(world.medic, world.medic.uri("unit-1"), group).start();
    gms.put(group, first, about(GMK, group)).announce(group);
    TransportedKey mirror = medic.awaitKey(any -> true).key();
    assertThat(mirror.key().sameAs(first.key())).isFalse();

    gms.put(group, second, about(GMK, group)).announce(group);
    TransportedKey next = medic.awaitKey(held -> !held.key().sameAs(mirror)).key();
    assertThat(next.key().sameAs(second.key())).isFalse();

    gms.put(group, first, about(GMK, group).asRevoked()).announce(group);
    assertThat(medic.awaitDocument(keys -> !keys.get(0).about().usable()))
        .as("this peer takes one GKTP at a time")
        .singleElement()
        .matches(held -> held.key().sameAs(mirror));
    assertThat(medic.awaitDocument(any -> true))
        .singleElement()
        .matches(held -> held.key().sameAs(next) && held.about().usable());
  }

  @Test
  void aFetchedDocumentNarrowsTheMembersAndNeverWidensThem() throws Exception {
    String group = "sip:fetched@police.example";
    gms.put(group, first, about(GMK, group));
    eventually(() -> assertThat(world.listed(group).getBoolean("disabled")).isFalse());
    assertThat(world.policeXcap.about(group).get(0).headers())
        .containsEntry("Authorization", List.of("Bearer a.bearer.token"));
    assertRefused(Subscriber.member(fire, fire.uri("unit-1"), group), 403, "not-entitled");

    // With no member there is no subscription to bring word of the change, so borrow another.
    change(
        group,
        200,
        Samples.group(group, "", fire.uri("unit-1"), fire.uri("chief")),
        "sip:forged@police.example");
    assertThat(gms.awaitWatcher(group).text())
        .contains("\"org.openmobilealliance.groups/global/byGroupID/" + group + "\"");
    Subscriber unit = member("unit-1", group);
    assertThat(unit.awaitKey(any -> true).key().sameAs(first)).isTrue();
    assertRefused(Subscriber.member(fire, fire.uri("chief"), group), 403, "not-entitled");
    assertRefused(Subscriber.member(fire, fire.uri("unit-2"), group), 403, "not-entitled");

    change(group, 200, "<group>", group);
    eventually(() -> assertThat(world.service.log()).contains("refused group-document: malformed"));
    member("unit-1", group);

    change(group, 404, "", group);
    assertThat(unit.awaitNotify().header("Subscription-State"))
        .isEqualTo("terminated;reason=rejected");
  }

  @Test
  void aDocumentThatIsPostedCrossesAndReachesSubscribersToo() throws Exception {
    String group = "sip:posted@police.example";
    String bob = fire.uri("bob");
    String bad = "<k:GKTP id=\"x\">0102</k:GKTP>";
    String good = gms.gktp(first, about(GMK, group), bob);
    ApiClient client = world.service.client(world.police.agency().tls());
    Subscriber unit = member("unit-1", group);

    JsonObject answer =
        client.post("/v1/rewrap", GktpDocument.MEDIA_TYPE, Samples.keys(group, bad + good)).json();

    assertThat(answer.getJsonArray("refused").getJsonObject(0).getString("detail"))
        .startsWith("GMK-GKTPs/GKTP[id=\"x\"]");
    String document = answer.getJsonArray("documents").getJsonObject(0).getString("document");
    Samples.validateKeys(document);
    byte[] message = HexFormat.of().parseHex(SipText.find(">(011a\\w+)<", document).orElseThrow());
    assertThat(
            fire.agency()
                .receive(message, "sip:gms@police.example", fire.gatewayKms(), bob)
                .key()
                .sameAs(first))
        .isTrue();
    assertThat(unit.awaitKey(any -> true).key().sameAs(first)).isTrue();
    assertThat(
            client.post("/v1/rewrap", GktpDocument.MEDIA_TYPE, Samples.keys(group, bad)).status())
        .isEqualTo(422);
  }

  @Test
  void aRedirectIsNotFollowed() throws Exception {
    eventually(() -> assertThat(world.service.log()).contains("the GMS of police answered 302"));

    assertThat(world.policeXcap.requests)
        .noneMatch(request -> request.path().contains("elsewhere"));
    assertRefused(
        Subscriber.member(fire, fire.uri("unit-1"), "sip:moved@police.example"),
        403,
        "group-disabled");
  }

  @Test
  void acknowledgedKeysAndRevocationsSurviveAKill() throws Exception {
    String group = "sip:crash@police.example";
    member("unit-1", group);
    gms.put(group, first, about(GMK, group).asRevoked()).put(group, second, about(GMK, group));
    assertThat(gms.announce(group).status()).isEqualTo(200);

    world.service.kill();
    gms.remove(group, second).put(group, first, about(GMK, group)).crash();
    world.start();

    Subscriber unit = member("unit-1", group);
    gms.announce(group);
    assertThat(unit.subscribe(0).status()).isEqualTo(200);
    SipText last;
    do {
      last = unit.awaitNotify();
    } while (!last.header("Subscription-State").startsWith("terminated"));
    assertThat(unit.open(last))
        .hasSize(2)
        .anyMatch(held -> held.key().sameAs(first) && !held.about().usable())
        .anyMatch(held -> held.key().sameAs(second) && held.about().usable());
  }

  private void change(String group, int status, String document, String through) throws Exception {
    world.policeXcap.responses.put(group, new XcapServer.Response(status, document));
    gms.announce(
        through,
        "active",
        "<document sel=\"org.openmobilealliance.groups/global/byGroupID/"
            + group
            + "\" new-etag=\"2\"/>");
  }

  private Subscriber member(String user, String group) throws Exception {
    return Subscriber.member(fire, fire.uri(user), group).start();
  }

  private static void assertRefused(Subscriber subscriber, int status, String reason)
      throws Exception {
    SipText response = subscriber.subscribe(60);
    assertThat(response.status()).as(response.head()).isEqualTo(status);
    assertThat(response.head()).contains('"' + reason + '"');
  }
}
