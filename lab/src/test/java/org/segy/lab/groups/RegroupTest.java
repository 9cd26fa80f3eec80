package org.segy.lab.groups;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.groups.GroupServer.about;
import static org.segy.lab.groups.GroupWorld.eventually;
import static org.segy.mikeysakke.keys.KeyType.GMK;

import java.io.IOException;
import java.net.http.HttpRequest;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.segy.lab.Agency;
import org.segy.lab.ApiClient;
import org.segy.lab.calls.SipText;
import org.segy.lab.calls.Site;
import org.segy.lab.groups.Subscriber.Received;
import org.segy.lab.groups.XcapServer.Request;
import org.segy.mikeysakke.keys.TransportedKey;

/** Temporary groups across the boundary, through {@code segy serve}. */
@ExtendWith(GroupWorld.Shared.class)
class RegroupTest {
  private static final String CHECK = "group-regroup-check";
  private static final String NOTIFICATION = "group-regroup-notification";

  private final GroupWorld world;
  private final GroupServer gms;
  private final Site fire;
  private final ApiClient police;
  private final TransportedKey gmk = Samples.newKey(GMK);

  RegroupTest(GroupWorld world) throws IOException {
    this.world = world;
    this.gms = world.policeGms;
    this.fire = world.fire;
    this.police = world.service.client(world.police.agency().tls());
  }

  @Test
  void asPartnerItPassesTheTemporaryKeyToEachMember() throws Exception {
    String group = "sip:ch3@radio.example";
    String temporary = "sip:tmp1@police.example";
    Subscriber car = Subscriber.member(world.police, world.police.uri("car-1"), group).start();
    gms.put(temporary, gmk, about(GMK, temporary));

    assertThat(post(CHECK, group, temporary, "").status()).isEqualTo(200);
    assertThat(world.listed(group).getString("regrouped_into")).isNull();
    assertThat(post(NOTIFICATION, group, temporary, "").status()).isEqualTo(200);

    assertThat(gms.awaitWatcher(temporary).text())
        .containsPattern("mcptt-calling-group-id.*" + group);
    Received regrouped = car.awaitKey(held -> held.temporary().equals(Optional.of(temporary)));
    assertThat(regrouped.key().sameAs(gmk)).isTrue();
    assertThat(regrouped.signer()).isEqualTo("sip:gms@radio.example");
    assertThat(regrouped.message().csbId()).isEqualTo(gmk.csbIdFor(world.police.uri("car-1")));
    assertThat(post(CHECK, group, "sip:tmp9@police.example", "").body())
        .contains("already part of another");

    assertThat(delete(group, temporary).status()).isEqualTo(200);
    assertThat(car.awaitDocument(any -> true))
        .singleElement()
        .matches(held -> held.temporary().isEmpty());
    eventually(
        () ->
            assertThat(gms.history(temporary))
                .anyMatch(watcher -> watcher.text().contains("Expires: 0")));
    assertThat(delete(group, temporary).status()).isEqualTo(404);
  }

  @Test
  void aKeyMayRideInTheNotificationButNotAForgedOne() throws Exception {
    String group = "sip:ch4@radio.example";
    String temporary = "sip:tmp2@police.example";
    String gktp =
        "<anyExt xmlns:k=\"urn:3gpp:ns:mcpttGKTP:1.0\">"
            + gms.gktp(gmk, about(GMK, temporary), "sip:gms@radio.example")
            + "</anyExt>";

    ApiClient.Answer forged =
        post(
            NOTIFICATION, group, temporary, gktp.replaceFirst("(011a05.{40})(.{8})", "$100000000"));
    assertThat(forged.reason()).isEqualTo("bad-signature");
    assertThat(world.listed(group).getString("regrouped_into")).isNull();

    assertThat(post(NOTIFICATION, group, temporary, gktp).status()).isEqualTo(200);
    Subscriber car = Subscriber.member(world.police, world.police.uri("car-2"), group).start();
    assertThat(car.awaitKey(held -> held.temporary().isPresent()).key().sameAs(gmk)).isTrue();
  }

  @Test
  void betweenTwoAgenciesItIsPartnerToOneAndPrimaryToTheOther() throws Exception {
    String group = "sip:ems@fire.example";
    String temporary = "sip:tmp3@police.example";
    gms.put(temporary, gmk, about(GMK, temporary));

    assertThat(post(NOTIFICATION, group, temporary, "").status()).isEqualTo(200);

    Request told =
        awaitRequest(world.fireXcap, group, request -> request.body().contains(NOTIFICATION));
    assertThat(world.fireXcap.about(group).get(0).body()).contains(CHECK);
    assertThat(told.headers())
        .containsEntry("X-3gpp-asserted-identity", List.of("\"sip:gms@police.example\""));
    assertThat(told.path()).endsWith("[@temporary-MCPTT-group-ID=\"" + temporary + "\"]");
    Subscriber fireGms = Subscriber.gms(fire, group, temporary).start();
    assertThat(fireGms.awaitKey(any -> true).key().sameAs(gmk)).isTrue();
    assertThat(Subscriber.gms(fire, "sip:busy@fire.example", temporary).subscribe(60).status())
        .isEqualTo(403);

    delete(group, temporary);
    awaitRequest(world.fireXcap, group, request -> request.method().equals("DELETE"));
    assertThat(fireGms.awaitNotify().header("Subscription-State")).startsWith("terminated");
  }

  @Test
  void asPrimaryItWaitsForEveryConsentAndKeysEachPartner() throws Exception {
    String temporary = "sip:patch@radio.example";
    String tower = "sip:tower@fire.example";
    String ward = "sip:ward@medic.example";
    world.medicXcap.responses.put(ward, new XcapServer.Response(409, ""));
    world.write(
        "patch.xml",
        Samples.group(
            temporary,
            "<g:on-network-temporary>" + constituents(tower, ward) + "</g:on-network-temporary>",
            tower,
            ward));

    eventually(
        () -> assertThat(world.service.log()).contains("the GMS of \"" + ward + "\" answered 409"));
    assertThat(world.fireXcap.about(tower)).allMatch(request -> request.body().contains(CHECK));
    world.medicXcap.responses.remove(ward);

    awaitRequest(world.fireXcap, tower, request -> request.body().contains(NOTIFICATION));
    assertThat(
            Subscriber.gms(fire, tower, temporary).start().awaitKey(any -> true).about().status())
        .isEqualTo(3);
    String withKey =
        awaitRequest(world.medicXcap, ward, request -> request.body().contains(NOTIFICATION))
            .body();
    Samples.validateRegrouped(withKey);
    Samples.validateKeys(withKey);
    byte[] message = HexFormat.of().parseHex(SipText.find(">(011a\\w+)<", withKey).orElseThrow());
    Agency medic = world.medic.agency();
    assertThat(
            medic
                .receive(message, "sip:gms@radio.example", world.gateway.kms(), medic.groupServer())
                .parameters()
                .orElseThrow()
                .groups())
        .containsExactly(temporary);

    world.write("patch.xml", Samples.group(temporary, ""));
    awaitRequest(world.fireXcap, tower, request -> request.method().equals("DELETE"));
    awaitRequest(world.medicXcap, ward, request -> request.method().equals("DELETE"));
  }

  @Test
  void aRegroupInsideTheHomeReachesTheFarMembersAndEnds() throws Exception {
    String group = "sip:inner@police.example";
    String temporary = "sip:tmp4@police.example";
    gms.put(group, Samples.newKey(GMK), about(GMK, group))
        .putRegrouped(group, temporary, gmk)
        .announce(group);
    Subscriber unit = Subscriber.member(fire, fire.uri("unit-1"), group).start();

    SipText notify = unit.awaitNotify();
    Samples.validateKeys(notify.body());
    assertThat(unit.open(notify).get(1))
        .matches(held -> held.key().sameAs(gmk) && held.temporary().equals(Optional.of(temporary)));

    gms.remove(group, gmk).announce(group);
    assertThat(unit.awaitDocument(any -> true)).hasSize(1);
  }

  @Test
  void aRegroupNeedsTheOperatorsLeaveAndTheGroupsOwnGms() throws Exception {
    String busy = "sip:busy@fire.example";
    String temporary = "sip:tmp5@police.example";
    world.fireXcap.responses.put(busy, new XcapServer.Response(409, ""));

    assertThat(post(NOTIFICATION, busy, temporary, "").body())
        .contains("regroup-refused", "answered 409");
    assertThat(post(NOTIFICATION, "sip:ch1@radio.example", temporary, "").body())
        .contains("regroup-refused", "may not make");
    assertThat(post(NOTIFICATION, busy, "sip:tmp@medic.example", "").body())
        .contains("does not belong to police");
    assertThat(post(NOTIFICATION, busy, "sip:life@police.example", "").body())
        .as("an ordinary group")
        .contains("may not make");
    assertThat(post(NOTIFICATION, "sip:none@fire.example", temporary, "").reason())
        .isEqualTo("unknown-group");
    assertThat(post("group-regroup-creation", busy, temporary, "").reason())
        .isEqualTo("unsupported");
    HttpRequest.Builder asUser =
        police
            .request(path(busy, temporary))
            .header("X-3GPP-Asserted-Identity", "\"sip:car-1@police.example\"");
    assertThat(police.send(asUser.DELETE()).reason()).isEqualTo("not-a-group-server");
    world.fireXcap.responses.put(busy, new XcapServer.Response(500, ""));
    assertThat(post(CHECK, busy, temporary, "").reason()).isEqualTo("gms-unavailable");
    assertThat(world.listed(busy).getString("regrouped_into")).isNull();
  }

  private static Request awaitRequest(XcapServer server, String group, Predicate<Request> wanted) {
    eventually(() -> assertThat(server.about(group)).anyMatch(wanted));
    return server.about(group).stream().filter(wanted).findFirst().orElseThrow();
  }

  private ApiClient.Answer post(String step, String group, String temporary, String extension)
      throws Exception {
    String body =
        """
        <document xmlns="urn:3gpp:ns:mcpttGMOP:1.0" xmlns:g="urn:3gpp:ns:mcpttGroupInfo:1.0"><request><%s>
        <g:on-network-regrouped temporary-MCPTT-group-ID="%s" temporary-MCPTT-group-requestor="sip:desk@police.example">
        %s</g:on-network-regrouped>%s</%s></request></document>
        """
            .formatted(
                step,
                temporary,
                constituents("sip:traffic@police.example", group),
                extension,
                step);
    return police.send(
        police
            .request(path(group, temporary))
            .header("X-3GPP-Asserted-Identity", "\"sip:gms@police.example\"")
            .POST(HttpRequest.BodyPublishers.ofString(body)));
  }

  private ApiClient.Answer delete(String group, String temporary) throws Exception {
    return police.send(police.request(path(group, temporary)).DELETE());
  }

  private static String constituents(String... groups) {
    return Stream.of(groups)
        .map(id -> "<g:constituent-MCPTT-group-ID>" + id + "</g:constituent-MCPTT-group-ID>")
        .collect(
            Collectors.joining(
                "", "<g:constituent-MCPTT-group-IDs>", "</g:constituent-MCPTT-group-IDs>"));
  }

  private static String path(String group, String temporary) {
    return "/xcap/org.openmobilealliance.groups/global/byGroupID/"
        + group
        + "/~~/group/list-service/mcpttgi:on-network-regrouped%5B@temporary-MCPTT-group-ID=%22"
        + temporary
        + "%22%5D?xmlns(mcpttgi=urn:3gpp:ns:mcpttGroupInfo:1.0)";
  }
}
