package org.segy.lab.mcdata;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.mcdata.DataWorld.DISPATCH;
import static org.segy.lab.mcdata.DataWorld.OPS;
import static org.segy.lab.mcdata.DataWorld.TEXT;
import static org.segy.lab.mcdata.DataWorld.deliver;
import static org.segy.lab.mcdata.DataWorld.gmkAt;
import static org.segy.lab.mcdata.DataWorld.isMc;
import static org.segy.lab.mcdata.DataWorld.saying;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.segy.lab.calls.Site;
import org.segy.mikeysakke.keys.TransportedKey;

/** Short data for a group, which goes through the group's home. */
@ExtendWith(DataWorld.Shared.class)
class GroupDataTest {
  private final DataWorld world;
  private final Site police;

  GroupDataTest(DataWorld world) {
    this.world = world;
    this.police = world.police;
  }

  @ParameterizedTest
  @ValueSource(strings = {"fire", "medic", "iwf", "radio"})
  void aGroupMessageGoesToTheHomeAndFromItToAMember(String name) throws Exception {
    Site site = world.site(name);
    String member = site.uri("m1");
    TransportedKey theirs = site == world.medic ? gmkAt(site, member, OPS) : world.gmk;
    Draft up = Draft.between(site, member, OPS);
    Draft.Sent sent =
        site.isPlain()
            ? Draft.plainText(site, member, OPS, TEXT)
            : (isMc(site)
                    ? saying(up, theirs, TEXT)
                    : up.signalling(Wire.signalling(Wire.SDS)).payload(Wire.textPayload(TEXT)))
                .send();

    Delivery atHome = deliver(sent, police);
    assertThat(
            List.of(
                atHome.info("request-type"),
                atHome.info("request-uri"),
                atHome.info("calling-user-id")))
        .containsExactly("group-sds", OPS, member);
    assertThat(atHome.info("client-id")).startsWith("urn:uuid:");
    assertThat(Wire.Sealed.of(atHome.payload(), false).keyId())
        .isEqualTo(world.gmk.id().toString());
    assertThat(atHome.open(world.gmk)).isEqualTo(Wire.textPayload(TEXT));

    String al = police.uri("al");
    TransportedKey asGuk =
        new TransportedKey(world.gmk.key(), world.gmk.csbIdFor(al), world.gmk.rand());
    Delivery atMember =
        deliver(
            saying(Draft.between(police, al, member).naming("calling-group-id", OPS), asGuk, TEXT)
                .send(),
            site);
    if (site.isPlain()) {
      assertThat(atMember.text()).isEqualTo(TEXT);
      assertThat(atMember.message().head())
          .contains("From: <" + OPS + ">", "P-Asserted-Identity: <" + al + ">");
    } else {
      assertThat(atMember.info("calling-group-id")).isEqualTo(OPS);
      assertThat(isMc(site) ? atMember.open(theirs) : atMember.payload())
          .isEqualTo(Wire.textPayload(TEXT));
    }
    assertThat(theirs.key().sameAs(world.gmk.key())).isEqualTo(site != world.medic);
  }

  @Test
  void aLegacyHomesGroupUsesTheGatewaysGmk() throws Exception {
    String member = world.fire.uri("m1");
    TransportedKey gmk = gmkAt(world.fire, member, DISPATCH);

    Delivery atHome =
        deliver(saying(Draft.between(world.fire, member, DISPATCH), gmk, TEXT).send(), world.radio);
    assertThat(atHome.message().head()).startsWith("MESSAGE " + DISPATCH);
    assertThat(atHome.text()).isEqualTo(TEXT);

    Draft.Sent down =
        Draft.plain(
            world.radio,
            DISPATCH,
            member,
            TEXT.getBytes(UTF_8),
            "Content-Type: text/plain",
            "P-Asserted-Identity: <sip:desk@radio.example>");
    Delivery atMember = deliver(down, world.fire);
    assertThat(atMember.info("calling-user-id")).isEqualTo("sip:desk@radio.example");
    assertThat(atMember.open(gmk)).isEqualTo(Wire.textPayload(TEXT));
  }

  @Test
  void groupNotificationsGoThroughTheHomeAndComeBackAggregated() throws Exception {
    String original = Wire.signalling(Wire.SDS);
    String author = world.medic.uri("m1");
    Draft up =
        new Draft(world.fire)
            .naming("calling-user-id", world.fire.uri("m2"))
            .naming("calling-group-id", OPS)
            .listing(author);
    Delivery atHome =
        deliver(
            up.signalling(Wire.notification(Wire.SDS_NOTIFICATION, 3, original)).send(), police);
    assertThat(List.of(atHome.listed(), atHome.info("calling-group-id")))
        .containsExactly(author, OPS);

    String car = Wire.notification(Wire.SDS_NOTIFICATION, 2, original);
    Draft down = new Draft(police).naming("request-uri", author).naming("calling-group-id", OPS);
    down.signalling(atHome.signalling())
        .signalling(car + Wire.element("51", Wire.hex(police.uri("car-3"))));

    assertThat(deliver(down.send(), world.medic).allSignalling())
        .containsExactly(
            atHome.signalling(), car + Wire.element("51", Wire.hex("sip:mapped-3@medic.invalid")));
  }
}
