package org.segy.lab.calls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.calls.Talkgroups.about;
import static org.segy.lab.calls.Talkgroups.assertReaches;
import static org.segy.lab.calls.World.eventually;

import java.io.IOException;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.segy.lab.calls.Talkgroups.Ends;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;

/** Keys change, and are revoked, under calls in progress. */
@ExtendWith(Talkgroups.Shared.class)
class GroupKeyChangeTest {
  private static final int MOST_PACKETS = 3000;
  private static final int PACKET_MILLIS = 10;
  private final Talkgroups net;

  GroupKeyChangeTest(Talkgroups net) {
    this.net = net;
  }

  /** Talks without a break while a change is made, until it shows. Every packet must be heard. */
  private static void talkThrough(
      Handset talker, Handset listener, Callable<?> change, Predicate<KeyId> shows)
      throws Exception {
    assertReaches(talker, listener);
    assertThat(shows.test(keyHeardBy(listener))).isFalse();
    FutureTask<?> changing = inBackground(change);
    for (int sent = 0; !shows.test(keyHeardBy(listener)); sent++) {
      assertThat(sent).as("packets before the change shows").isLessThan(MOST_PACKETS);
      assertThat(talker.voice().reaches(listener.voice(), 1)).isTrue();
      Thread.sleep(PACKET_MILLIS);
    }
    changing.get();
    assertReaches(talker, listener);
  }

  private static KeyId keyHeardBy(Handset listener) {
    return listener.voice().group().heard().gmkId();
  }

  private static TransportedKey newGmk() {
    return TransportedKey.random(KeyType.GMK, new SecureRandom());
  }

  /** An MC-signalling member keeps the floor however long the machine stalls; a radio would not. */
  private Ends talking(String group) throws Exception {
    Ends ends = net.join(net.iwf, "bo", group);
    net.memberTalks(net.iwf, ends);
    return ends;
  }

  @Test
  void theHomeChangesItsKeyInMidSpeechAndNoPacketIsLost() throws Exception {
    String group = net.police.uri("rekeyed");
    TransportedKey old = net.issue("rekeyed");
    Ends legacy = talking(group);
    Ends same = net.join(net.fire, "bo", group);
    Ends separate = net.join(net.medic, "bo", group);
    TransportedKey next = newGmk();

    talkThrough(
        legacy.member(),
        legacy.home(),
        () ->
            net.deliver(
                group,
                Optional.empty(),
                next,
                about(List.of(group)).withActivation(Instant.now().plusSeconds(1))),
        next.id()::equals);

    // Talkers change over at different moments, so both keys must be good.
    for (Ends ends : List.of(legacy, same, separate)) {
      for (TransportedKey gmk : List.of(old, next, old, next)) {
        ends.home().voice().group().sendWith(gmk);
        assertReaches(ends.home(), ends.member());
      }
    }
    assertThat(keyHeardBy(same.member())).isEqualTo(next.id());
    net.leave(net.iwf, legacy);
    net.leave(net.fire, same);
    net.leave(net.medic, separate);
  }

  @Test
  void theGatewayChangesALegacyGroupsKeyInMidSpeechAndNoPacketIsLost() throws Exception {
    String group = net.radio.uri("rekeyed");
    Ends ends = net.join(net.police, "bo", group);
    net.homeTalks(net.police, ends);
    KeyId old = keyHeardBy(ends.member());

    talkThrough(
        ends.home(),
        ends.member(),
        () -> net.gateway.run("groups", "rekey", group).outIfDone(),
        id -> !id.equals(old));
    net.leave(net.police, ends);
  }

  @Test
  void aRegroupMovesACallToTheTemporaryGroupsKey() throws Exception {
    String group = net.police.uri("regrouped");
    String temporary = net.police.uri("incident");
    net.issue("regrouped");
    Ends ends = talking(group);
    TransportedKey gmk = newGmk();

    talkThrough(
        ends.member(),
        ends.home(),
        () -> net.deliver(group, Optional.of(temporary), gmk, about(List.of(temporary))),
        gmk.id()::equals);
    net.leave(net.iwf, ends);

    Ends direct = net.join(net.iwf, "bo", temporary);
    net.memberTalks(net.iwf, direct);
    assertThat(keyHeardBy(direct.home())).isEqualTo(gmk.id());
    net.leave(net.iwf, direct);
  }

  @Test
  void aRevocationStopsSpeechBothWaysAndThenEndsTheCall() throws Exception {
    String group = net.police.uri("revoked");
    TransportedKey gmk = net.issue("revoked");
    Ends ends = talking(group);
    net.homeTalks(net.iwf, ends);
    double noKey = net.dropped("no-key");
    double unknownKey = net.dropped("unknown-key");

    FutureTask<?> revoking =
        inBackground(
            () -> net.deliver(group, Optional.empty(), gmk, about(List.of(group)).asRevoked()));

    eventually(
        () -> {
          bothSpeak(ends);
          assertThat(net.dropped("no-key")).isGreaterThan(noKey);
          assertThat(net.dropped("unknown-key")).isGreaterThan(unknownKey);
        });
    double relayed = net.service.metric("segy_media_packets_relayed_total", "speech");
    bothSpeak(ends);
    revoking.get();
    ends.member().awaitEnd("BYE");
    ends.home().awaitEnd("BYE");
    assertThat(net.service.metric("segy_media_packets_relayed_total", "speech")).isEqualTo(relayed);
    eventually(
        () ->
            assertThat(net.audited(group))
                .anyMatch(record -> record.contains("\"refused\":\"no-group-key\"")));
  }

  private static void bothSpeak(Ends ends) throws IOException {
    ends.member().voice().say("can anyone hear me".getBytes(UTF_8));
    ends.home().voice().say("still under the old key".getBytes(UTF_8));
  }

  private static FutureTask<?> inBackground(Callable<?> work) {
    FutureTask<?> task = new FutureTask<>(work);
    new Thread(task).start();
    return task;
  }
}
