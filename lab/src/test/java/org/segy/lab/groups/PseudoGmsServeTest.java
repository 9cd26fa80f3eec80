package org.segy.lab.groups;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.groups.GroupWorld.eventually;

import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.segy.lab.calls.SipText;
import org.segy.lab.calls.Site;
import org.segy.lab.groups.Subscriber.Received;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;

/** Groups that are homed on a legacy peer, through {@code segy serve}. */
@ExtendWith(GroupWorld.Shared.class)
class PseudoGmsServeTest {
  private final GroupWorld world;
  private final Site fire;

  PseudoGmsServeTest(GroupWorld world) {
    this.world = world;
    this.fire = world.fire;
  }

  @Test
  void anOperatorRekeysAndRevokesFromAnotherProcess() throws Exception {
    String group = "sip:ch1@radio.example";
    Subscriber unit = Subscriber.member(fire, fire.uri("unit-1"), group).start();
    List<Received> keys = unit.awaitDocument(any -> true);
    assertThat(keys)
        .extracting(held -> held.key().type())
        .containsExactly(KeyType.GMK, KeyType.MKFC);
    Received gmk = keys.get(0);
    assertThat(gmk.signer()).isEqualTo("sip:gms@radio.example");
    assertThat(gmk.about().status()).isEqualTo(3);
    assertThat(gmk.about().groups()).containsExactly(group);
    Received atPolice =
        Subscriber.member(world.police, world.police.uri("car-1"), group)
            .start()
            .awaitKey(any -> true);
    assertThat(atPolice.key().key().sameAs(gmk.key().key()))
        .as("each agency has its own")
        .isFalse();

    world.gateway.run("groups", "rekey", group).outIfDone();
    SipText notify = unit.awaitNotify();
    Samples.validateKeys(notify.body());
    List<Received> around = unit.open(notify);
    Instant change = around.get(1).about().activation().orElseThrow();
    assertThat(change).isAfter(gmk.about().activation().orElseThrow());
    assertThat(around.get(0).about().expiry()).contains(change.plusSeconds(30));

    TransportedKey pending = around.get(1).key();
    world.gateway.run("groups", "revoke", group, pending.id().toString()).outIfDone();
    assertThat(unit.awaitDocument(all -> all.size() == 5))
        .filteredOn(held -> !held.about().usable())
        .singleElement()
        .matches(held -> held.key().sameAs(pending));
    String secret = pending.key().expose(HexFormat.of()::formatHex);
    assertThat(world.gateway.run("groups").outIfDone())
        .contains("GMK  " + pending.id() + "  revoked")
        .doesNotContain(secret);
  }

  @Test
  void aMemberWhoLeavesIsCutOffAndNeverSeesTheNextKey() throws Exception {
    String group = "sip:ch2@radio.example";
    Subscriber stays = Subscriber.member(fire, fire.uri("stays"), group).start();
    Subscriber leaves = Subscriber.member(fire, fire.uri("leaves"), group).start();
    TransportedKey old = leaves.awaitKey(any -> true).key();

    world.write("ch2.xml", Samples.group(group, "", fire.uri("stays")));

    SipText last = leaves.awaitNotify();
    assertThat(last.header("Subscription-State")).isEqualTo("terminated;reason=rejected");
    assertThat(last.body()).isEmpty();
    assertThat(stays.awaitDocument(keys -> keys.size() == 2).get(0))
        .matches(held -> held.key().sameAs(old) && held.about().expiry().isPresent());

    world.write("ch2.xml", Samples.group(group, "<g:on-network-disabled/>", fire.uri("stays")));
    assertThat(stays.awaitDocument(List::isEmpty)).isEmpty();
  }

  @Test
  void aKeyIsWrappedForTheNextKeyPeriodBeforeItStarts() throws Exception {
    Subscriber unit =
        Subscriber.member(world.brief, world.brief.uri("unit-1"), "sip:ch5@radio.example").start();
    KeyPeriod period = world.brief.agency().kms().period();

    List<Received> both;
    do {
      both = unit.openAll(unit.awaitNotify());
    } while (both.size() < 2);

    assertThat(both.get(1).key().sameAs(both.get(0).key())).isTrue();
    assertThat(both.get(1).message().time())
        .isEqualTo(period.startOf(period.numberAt(both.get(0).message().time()) + 1));
    unit.subscribe(0);
  }

  @Test
  void aNotifyThatFailsIsRepeatedAndASubscriptionRunsOut() throws Exception {
    Subscriber unit =
        Subscriber.member(world.medic, world.medic.uri("unit-1"), "sip:ch6@radio.example");
    unit.answerWith(500);
    assertThat(unit.subscribe(100_000).header("Expires")).isEqualTo("1800");
    unit.awaitNotify();
    unit.answerWith(200);
    assertThat(unit.open(unit.awaitNotify())).hasSize(1);

    unit.subscribe(1);
    eventually(
        () ->
            assertThat(unit.awaitNotify().header("Subscription-State"))
                .isEqualTo("terminated;reason=timeout"));
    assertThat(unit.subscribe(60).status()).isEqualTo(481);
  }

  @Test
  void keysThatAreAskedForOrSentWhileTheHsmIsAwayComeAfterwards() throws Exception {
    String homed = "sip:outage@police.example";
    TransportedKey sent = Samples.newKey(KeyType.GMK);
    Subscriber listener = Subscriber.member(fire, fire.uri("patient"), homed).start();
    world.policeGms.announce(homed);
    Subscriber unit = Subscriber.member(fire, fire.uri("patient"), "sip:ch7@radio.example");
    world.token.vanish();
    try {
      eventually(
          () -> assertThat(world.service.monitor("/health/ready").statusCode()).isEqualTo(503));
      unit.start();
      eventually(() -> assertThat(world.service.log()).contains("group keys for fire must wait"));
      assertThat(
              world
                  .policeGms
                  .put(homed, sent, GroupServer.about(KeyType.GMK, homed))
                  .announce(homed)
                  .status())
          .isEqualTo(503);
    } finally {
      world.token.heal();
    }
    assertThat(unit.awaitKey(any -> true).about().usable()).isTrue();
    assertThat(listener.awaitKey(any -> true).key().sameAs(sent)).isTrue();
  }
}
