package org.segy.lab.pool;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.segy.lab.pool.RunningPair.assertHeard;
import static org.segy.lab.pool.RunningPair.connect;
import static org.segy.lab.pool.RunningPair.eventually;
import static org.segy.lab.pool.RunningPair.newGmk;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.segy.lab.calls.Conversation;
import org.segy.lab.calls.Handset;
import org.segy.lab.calls.SipText;
import org.segy.lab.calls.Site;
import org.segy.lab.groups.GroupServer;
import org.segy.lab.groups.Subscriber;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;

/** A node dies or drains, and the database goes away. */
abstract class FailoverCases {
  private static final String OPS = Pair.POLICE_GROUP;

  private final RunningPair running;
  private final Pair pair;

  FailoverCases(RunningPair running) throws Exception {
    this.running = running;
    this.pair = running.mended();
  }

  @Test
  void theOwnerIsKilledUnderTrafficAndNothingIsLostOrDoneTwice() throws Throwable {
    Node dead = pair.owner();
    Node heir = pair.otherThan(dead);
    assertThat(running.patch.isAt(dead)).isTrue();
    assertThat(running.patch.carriesSpeechUnder(running.gmk)).isTrue();

    awaitDispatchTo(heir);
    String usedKey = keyOfACallAt(dead);
    Site fire = pair.fire.site();
    pair.straightTo(dead, fire);
    Subscriber orphan = Subscriber.member(fire, fire.uri("member"), OPS).start();
    orphan.awaitKey(held -> held.key().sameAs(running.gmk));
    pair.viaDispatcher(fire);
    eventually(() -> assertThat(sql("SELECT count(*) FROM subscription")).isEqualTo("1"));

    TransportedKey kept = newGmk();
    TransportedKey revoked = newGmk();
    KeyParameters usable = GroupServer.about(KeyType.GMK, OPS);
    announce(revoked, usable);
    long subscriptions = homeDialogs();
    int affiliations = pair.affiliations().size();
    AtomicLong death = new AtomicLong();

    try (Callers callers = new Callers(pair, Duration.ofMillis(250))) {
      running.movingThePatch(
          () -> {
            announce(kept, usable);
            announce(revoked, usable.asRevoked());
            dead.service().kill();
            death.set(System.nanoTime());
          });
      eventually(() -> assertThat(callers.since(death.get())).hasSizeGreaterThan(15));
      assertThat(callers.since(death.get())).allMatch(call -> call.failure().isEmpty());
    }

    assertThat(running.patch.isAt(heir)).isTrue();
    assertThat(running.patch.carriesSpeechUnder(kept)).isTrue();
    assertThat(pair.affiliations()).hasSizeGreaterThan(affiliations);
    eventually(() -> assertThat(homeDialogs()).isEqualTo(subscriptions + 1));

    SipText last = orphan.awaitNotify();
    while (last.header("Subscription-State").startsWith("active")) {
      last = orphan.awaitNotify();
    }
    assertThat(last.header("Subscription-State")).isEqualTo("terminated;reason=deactivated");
    eventually(() -> assertThat(sql("SELECT count(*) FROM subscription")).isEqualTo("0"));

    // The home has said each of these once, to the node that is dead. Nor does a replay undo one.
    announce(revoked, usable);
    Subscriber again = Subscriber.member(fire, fire.uri("member"), OPS);
    assertThat(again.subscribe(0).status()).isEqualTo(200);
    assertThat(again.open(again.awaitNotify()))
        .anyMatch(held -> held.key().sameAs(kept) && held.about().usable())
        .anyMatch(held -> held.key().id().equals(revoked.id()) && !held.about().usable());

    assertThat(dialWith(usedKey).status()).isEqualTo(488);
    assertThat(heir.service().metric("segy_refusals_total", "replayed")).isPositive();
    assertEachRekeyHappenedOnce(heir);

    pair.startNodes();
    assertThat(heir.isOwner()).isTrue();
    assertThat(heir.gateway().run("audit", "verify").outIfDone())
        .contains("records of a are sound", "records of b are sound");
  }

  /** After an earlier test's outage, the dispatcher uses a node again only from its next probe. */
  private void awaitDispatchTo(Node node) {
    eventually(
        () -> {
          try (Conversation call = connect(pair.police, pair.fire)) {
            call.hangUp();
            assertThat(call.caller().voice().gateway().getHostString()).isEqualTo(node.host());
          }
        });
  }

  /** Sends a key in one NOTIFY, and in no later one. */
  private void announce(TransportedKey key, KeyParameters about) throws Exception {
    int status = pair.policeGms.put(OPS, key, about).announce(OPS).status();
    pair.policeGms.remove(OPS, key);
    assertThat(status).isEqualTo(200);
  }

  private long homeDialogs() {
    return pair.policeGms.history(OPS).stream().map(GroupServer.Watcher::line).distinct().count();
  }

  /** The SDP line that held the PCK of a call. */
  private String keyOfACallAt(Node node) throws Exception {
    pair.straightTo(node, pair.police.site());
    try (Conversation call = connect(pair.police, pair.fire)) {
      call.hangUp();
      return SipText.find("^(a=key-mgmt:\\S+ \\S+)", call.caller().offer().text()).orElseThrow();
    } finally {
      pair.viaDispatcher(pair.police.site());
    }
  }

  private SipText dialWith(String keyLine) throws Exception {
    Site police = pair.police.site();
    try (Handset caller = police.handset(police.uri("al"), pair.fire.site().uri("bo"))) {
      return caller
          .editing(text -> text.replaceAll("a=key-mgmt:\\S+ \\S+", keyLine))
          .dial()
          .awaitOutcome();
    }
  }

  /** A second key for one due date would follow the first by less than the interval. */
  private void assertEachRekeyHappenedOnce(Node heir) {
    String made = "record LIKE '%\"cause\":\"schedule\"%' AND record LIKE '%GMK%'";
    String lastMaker =
        "SELECT node FROM audit WHERE " + made + " ORDER BY record::json->>'time' DESC LIMIT 1";
    eventually(() -> assertThat(sql(lastMaker)).isEqualTo(heir.name()));
    assertThat(sql("SELECT count(DISTINCT node) FROM audit WHERE " + made)).isEqualTo("2");
    String gaps =
        "SELECT min(gap) FROM (SELECT activation - lag(activation) OVER (PARTITION BY key_id >> 28"
            + " ORDER BY activation) AS gap FROM group_key WHERE issuer = 'radio') gaps";
    assertThat(Long.parseLong(sql(gaps))).isGreaterThanOrEqualTo(Pair.REKEY.toMillis());
  }

  private String sql(String query) {
    return pair.postgres.sql(pair.database, query);
  }

  @Test
  void aDrainingNodeTakesNoNewCallsFinishesItsOwnAndHandsOver() throws Throwable {
    Node leaving = pair.owner();
    Node staying = pair.otherThan(leaving);
    pair.straightTo(leaving, pair.radio.site());
    PatchedCall old = running.patch;
    int affiliations = pair.affiliations().size();
    try (Conversation call = connect(pair.radio, pair.police)) {
      running.movingThePatch(() -> leaving.signal("TERM"));

      old.police().awaitEnd("BYE");
      assertThat(running.patch.isAt(staying)).isTrue();
      assertThat(running.patch.carriesSpeechUnder(running.gmk)).isTrue();
      assertThatIOException()
          .isThrownBy(() -> connect(pair.radio, pair.police))
          .withMessageContaining("503");
      for (int i = 0; i < 4; i++) {
        try (Conversation next = connect(pair.police, pair.fire)) {
          assertThat(next.caller().voice().gateway().getHostString()).isEqualTo(staying.host());
          next.hangUp();
        }
      }
      assertThat(staying.gateway().run("status").out())
          .contains("The node " + leaving + " is draining");
      assertHeard(call);
      call.hangUp();
    }
    leaving.service().awaitExit();
    assertThat(sql("SELECT name FROM pool_node")).isEqualTo(staying.name());
    // A withdrawal by the node that left would have shut the channel out of its group.
    assertThat(pair.affiliations().stream().skip(affiliations))
        .isNotEmpty()
        .noneMatch(publish -> publish.header("Expires").equals("0"));
  }

  @Test
  void anOwnerThatIsCutOffIsReplacedAndGivesUpItsPatchOnItsReturn() throws Throwable {
    Node cutOff = pair.owner();
    Node heir = pair.otherThan(cutOff);
    PatchedCall old = running.patch;
    try {
      running.movingThePatch(() -> cutOff.cable().setCut(true));
      assertThat(cutOff.isOwner()).isFalse();
      assertThat(running.patch.isAt(heir)).isTrue();
      assertThat(old.police().line().heard()).noneMatch(message -> message.isRequest("BYE"));

      eventually(
          () -> assertThat(cutOff.service().monitor("/health/ready").statusCode()).isEqualTo(503));
      for (int i = 0; i < 2; i++) {
        try (Conversation call = connect(pair.police, pair.fire)) {
          call.hangUp();
        }
      }
    } finally {
      cutOff.cable().setCut(false);
    }

    old.police().awaitEnd("BYE");
    assertThat(heir.isOwner()).isTrue();
    assertThat(running.patch.carriesSpeechUnder(running.gmk)).isTrue();
  }

  @Test
  void withoutTheDatabaseCallsGoOnAndOnlyEmergenciesBegin() throws Exception {
    Node owner = pair.owner();
    try (Conversation call = connect(pair.police, pair.fire)) {
      pair.postgres.crash();
      try {
        for (Node node : pair.nodes) {
          eventually(
              () ->
                  assertThat(node.service().monitor("/health/ready").statusCode()).isEqualTo(503));
        }
        assertThatIOException()
            .isThrownBy(() -> connect(pair.police, pair.fire))
            .withMessageContainingAll("503", "store-unavailable");
        try (Conversation urgent = connect(pair.radio, pair.police, "Priority: emergency")) {
          urgent.hangUp();
        }
        GroupServer home = pair.policeGms;
        TransportedKey key = newGmk();
        assertThat(home.put(OPS, key, GroupServer.about(KeyType.GMK, OPS)).announce(OPS).status())
            .isEqualTo(503);
        home.remove(OPS, key);
        eventually(() -> assertThat(owner.isOwner()).isFalse());
        assertHeard(call);
        assertThat(running.patch.carriesSpeechUnder(running.gmk)).isTrue();
      } finally {
        pair.postgres.start();
      }
      eventually(() -> connect(pair.police, pair.radio).close());
      assertHeard(call);
      call.hangUp();
    }
    eventually(() -> assertThat(owner.isOwner()).isTrue());
    eventually(
        () -> assertThat(owner.service().metric("segy_group_home_subscriptions", "down")).isZero());
    assertThat(running.patch.carriesSpeechUnder(running.gmk)).isTrue();
    eventually(
        () ->
            assertThat(sql("SELECT record FROM audit WHERE record LIKE '%\"occurred\"%'"))
                .contains("\"urgent\":\"true\""));
  }
}
