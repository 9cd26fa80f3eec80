package org.segy.lab.pool;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.segy.lab.pool.RunningPair.eventually;

import java.security.SecureRandom;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.segy.gateway.Gateway;
import org.segy.gateway.config.Config;
import org.segy.gateway.policy.RefusedException;
import org.segy.lab.DevGateway;
import org.segy.lab.Segy;
import org.segy.lab.calls.Site;
import org.segy.lab.groups.GroupServer;
import org.segy.lab.groups.Subscriber;
import org.segy.lab.mcdata.Draft;
import org.segy.lab.mcdata.Wire;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;

/** Who may join, and what one node knows of the other's work. */
abstract class SharedStateCases {
  private final Pair pair;
  private final Node a;
  private final Node b;

  SharedStateCases(RunningPair running) throws Exception {
    this.pair = running.mended();
    this.a = pair.nodes.get(0);
    this.b = pair.nodes.get(1);
  }

  @Test
  void nodesWithTheSameRootHaveTheSameCertificate() throws Exception {
    assertThat(b.gateway().run("kms", "cert").outIfDone())
        .isEqualTo(a.gateway().run("kms", "cert").outIfDone());
    assertThat(b.gateway().run("doctor").out()).contains("the pool has no other root");
  }

  @Test
  void aNodeWithAnotherRootIsRefusedAndToldWhy() throws Exception {
    Node node = pair.newNode("c", "127.0.0.13");
    DevGateway stranger = node.gateway();
    stranger.run("init").outIfDone();
    pair.useDatabase(node);

    Segy.Outcome refused = stranger.run("groups", "rekey", Pair.RADIO_GROUP);
    assertThat(refused.err()).contains("wrong-root", "another root", "segy restore");
    assertThat(refused.exitCode()).isEqualTo(2);
    assertThatIOException().isThrownBy(stranger::serve).withMessageContaining("wrong-root");
    assertThat(sql("SELECT count(*) FROM audit WHERE node = 'c'")).isEqualTo("0");

    // A store that has just been moved has no witness. Its seals then show the root.
    String witness = sql("SELECT sealed FROM pool_witness");
    sql("DELETE FROM pool_witness");
    assertThat(stranger.run("groups", "rekey", Pair.RADIO_GROUP).err()).contains("wrong-root");
    sql("INSERT INTO pool_witness VALUES ('" + witness + "')");
  }

  @Test
  void aSecondNodeOfTheSameNameIsRefused() {
    assertThatExceptionOfType(RefusedException.class)
        .isThrownBy(
            () -> Gateway.start(Config.read(a.gateway().configFile()), Clock.systemUTC()).close())
        .withMessageContaining("a is already running");
  }

  @Test
  void aDataPckThatOneNodeTookOpensAtTheOther() throws Exception {
    Site police = pair.police.site();
    String from = police.uri("al");
    String to = pair.radio.site().uri("bo");
    BlockingQueue<String> texts = new LinkedBlockingQueue<>();
    pair.radio
        .site()
        .station()
        .serve(
            "MESSAGE",
            (line, message) -> {
              texts.add(message.body());
              line.respond(message, 200, List.of(), "");
            });
    TransportedKey pck = TransportedKey.random(KeyType.PCK, new SecureRandom());
    for (Node node : pair.nodes) {
      pair.straightTo(node, police);
      Draft draft = Draft.between(police, from, to);
      if (node == a) {
        draft.keyMessage(Draft.keyMessage(police, from, to, pck));
      }
      draft
          .signalling(Wire.signalling(Wire.SDS))
          .payload(Wire.seal("43", pck, Wire.textPayload("by " + node)));
      assertThat(draft.send().status()).isEqualTo(200);
    }
    assertThat(texts).containsExactly("by a", "by b");
  }

  @Test
  void theOwnerSubscribesForAMemberWhoCameToTheOtherNode() throws Exception {
    String group = "sip:patrol@police.example";
    TransportedKey gmk = RunningPair.newGmk();
    pair.policeGms.put(group, gmk, GroupServer.about(KeyType.GMK, group));
    Site fire = pair.fire.site();
    pair.straightTo(pair.otherThan(pair.owner()), fire);

    Subscriber member = Subscriber.member(fire, fire.uri("engine-4"), group).start();
    member.awaitKey(held -> held.key().sameAs(gmk));

    assertThat(pair.policeGms.history(group))
        .singleElement()
        .satisfies(watcher -> assertThat(watcher.text()).contains(pair.owner().host()));
    member.subscribe(0);
    eventually(() -> assertThat(sql("SELECT count(*) FROM subscription")).isEqualTo("0"));
  }

  @Test
  void oneCommandFindsAnEditInAnotherNodesChain() throws Exception {
    sql("UPDATE audit SET record = record || ' ' WHERE node = 'b' AND number = 1");
    Segy.Outcome outcome;
    try {
      outcome = a.gateway().run("audit", "verify", "--head", "gone=1:" + "0".repeat(64));
    } finally {
      sql("UPDATE audit SET record = rtrim(record) WHERE node = 'b' AND number = 1");
    }
    assertThat(outcome.exitCode()).isEqualTo(1);
    assertThat(outcome.out()).contains("records of a are sound");
    assertThat(outcome.err())
        .contains("b: record 1 has been changed", "gone: the log has been cut");
  }

  private String sql(String query) {
    return pair.postgres.sql(pair.database, query);
  }
}
