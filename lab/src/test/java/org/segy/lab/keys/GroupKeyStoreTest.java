package org.segy.lab.keys;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.segy.gateway.groups.GroupDirectory;
import org.segy.gateway.groups.documents.Gktp;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.media.GroupKeys;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.rewrap.RewrapRequest;
import org.segy.gateway.store.GroupKeyTable;
import org.segy.gateway.store.StoredKey;
import org.segy.lab.Segy;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.mikeysakke.mikey.Quirks;

/** What the store does with the group keys that arrive, and what media then sees. */
class GroupKeyStoreTest extends CoreFixture {
  private static final String SWAT = POLICE.uri("swat");

  private final TransportedKey next = TransportedKey.random(KeyType.GMK, RANDOM);

  @Test
  void theNewestActiveKeySendsAndEveryLiveOneReceives() throws Exception {
    Instant change = clock.instant().plusSeconds(60);
    rewrap(gmkMessage(LIVE.withExpiry(change.plusSeconds(60))), to());
    rewrap(message(next, LIVE.withActivation(change)), to());
    GroupKeys keys = keys("fire");
    assertThat(keys.current().sameAs(gmk)).isTrue();
    assertThat(keys.find(next.id().value())).isNull();

    clock.set(change.minusSeconds(1));
    assertThat(keys.find(next.id().value())).as("for a talker whose clock is ahead").isNotNull();
    assertThat(keys.current().sameAs(gmk)).isTrue();
    clock.set(change);
    assertThat(keys.current().sameAs(next)).isTrue();
    assertThat(keys.find(gmk.id().value()))
        .isSameAs(keys("police").find(gmk.id().value()))
        .isNotNull();
    clock.advance(Duration.ofSeconds(61));
    assertThat(keys.find(gmk.id().value())).isNull();
    assertThat(keys("radio").current()).isNull();
  }

  @Test
  void aDifferentKeyUnderAKnownIdIsRefusedEvenOnceTheFirstIsErased() throws Exception {
    TransportedKey impostor = new TransportedKey(next.key(), gmk.id(), gmk.rand());
    rewrap(gmkMessage(LIVE.withExpiry(clock.instant().plusSeconds(5))), to());

    assertRefused(Refusal.KEY_CONFLICT, message(impostor, LIVE));
    assertThat(keys("fire").current().sameAs(gmk)).isTrue();
    assertThat(
            rewrap(
                send(
                    POLICE,
                    GMS,
                    FIRE.uri("unit-2"),
                    gmk,
                    LIVE.withExpiry(clock.instant().plusSeconds(5)),
                    Quirks.NONE),
                to()))
        .hasSize(1);

    clock.advance(Duration.ofSeconds(6));
    core().groups().pseudoGms().reconcile();
    assertThat(core().store().read(GroupKeyTable::held)).isEmpty();
    assertRefused(Refusal.KEY_CONFLICT, message(impostor, LIVE));
  }

  @Test
  void aRevocationIsFinalInWhateverOrderTheMessagesCome() throws Exception {
    Random random = new Random(4);
    for (int round = 0; round < 6; round++) {
      TransportedKey key = TransportedKey.random(KeyType.GMK, RANDOM);
      List<byte[]> messages = new ArrayList<>();
      for (KeyParameters about : List.of(LIVE, LIVE.asRevoked(), LIVE.withText("later"))) {
        clock.advance(Duration.ofSeconds(1));
        messages.add(message(key, about));
      }
      byte[] revocation = messages.get(1);
      Collections.shuffle(messages, random);
      boolean revoked = false;
      for (byte[] message : messages) {
        if (revoked) {
          assertRefused(Refusal.KEY_REVOKED, message);
        } else {
          rewrap(message, to());
        }
        revoked |= message == revocation;
        assertThat(keys("fire").find(key.id().value()) == null).isEqualTo(revoked);
        closeCore();
      }
    }
  }

  @Test
  void aRevocationCountsThoughItListsNoGroupAndReachesNobody() throws Exception {
    rewrap(gmkMessage(LIVE), to());
    byte[] revocation = gmkMessage(KeyParameters.of(KeyType.GMK).asRevoked());

    assertThatThrownBy(() -> rewrap(revocation, to(FIRE.uri("clerk"))))
        .hasMessageContaining("is not a member");

    assertThat(keys("fire").current()).isNull();
    assertThat(asBob(revocation, GMS).parameters().orElseThrow()).isEqualTo(LIVE.asRevoked());
  }

  @Test
  void anOlderMessageChangesNoTimeAndAFreshWrapMakesNoOldKeyCurrent() throws Exception {
    byte[] endless = gmkMessage(LIVE);
    clock.advance(Duration.ofSeconds(1));
    rewrap(endless, to());
    rewrap(message(next, LIVE), to());
    clock.advance(Duration.ofSeconds(1));
    rewrap(gmkMessage(LIVE.withExpiry(clock.instant().plusSeconds(5))), to());
    rewrap(endless, to());

    assertThat(keys("fire").current().sameAs(next)).isTrue();
    clock.advance(Duration.ofSeconds(6));
    assertThat(keys("fire").find(gmk.id().value())).isNull();
  }

  @Test
  void aKeyCannotBeMovedToAnotherGroup() throws Exception {
    groups += "  sip:swat@police.example: {home: police, members: sip:chief@fire.example}\n";
    byte[] unlabelled = gmkMessage(LIVE.withGroups(List.of()));
    rewrap(unlabelled, request(claims(null, null), OPS));

    RewrapRequest relabelled =
        new RewrapRequest(claims(null, null), List.of(FIRE.uri("chief")), Optional.of(SWAT));
    assertRefused(Refusal.NOT_ENTITLED, unlabelled, relabelled);

    StoredKey row = core().store().read(GroupKeyTable::held).get(0);
    core()
        .store()
        .write(
            store ->
                GroupKeyTable.put(store, row.with(row.parameters().withGroups(List.of(SWAT)))));
    core().groups().directory().refresh();
    assertThat(core().groups().directory().keys(SWAT, "fire").current())
        .as("its seal names its groups")
        .isNull();
  }

  @Test
  void aKeyThatComesWhileTheClockIsSetBackIsStillTheNewest() throws Exception {
    rewrap(gmkMessage(LIVE), to());
    clock.advance(Duration.ofSeconds(10));
    byte[] later = message(next, LIVE);
    clock.advance(Duration.ofMinutes(-2));
    rewrap(later, to());
    clock.advance(Duration.ofMinutes(2));

    assertThat(keys("fire").current().id()).isEqualTo(next.id());
  }

  @Test
  void onlyTheEightNewestKeysAreKeptAndTheRestAreErasedFromMemory() throws Exception {
    rewrap(gmkMessage(LIVE), to());
    TransportedKey oldest = keys("fire").current();
    for (int count = 2; count <= 9; count++) {
      assertThat(keys("fire").find(gmk.id().value())).isSameAs(oldest);
      clock.advance(Duration.ofSeconds(1));
      rewrap(message(TransportedKey.random(KeyType.GMK, RANDOM), LIVE), to());
    }

    assertThat(keys("fire").find(gmk.id().value())).isNull();
    closeCore();
    assertThatThrownBy(oldest::copy).hasMessageContaining("erasure");
  }

  @Test
  void theTemporaryGroupsKeyGoesFirstUntilTheRegroupEnds() throws Exception {
    String temporary = POLICE.uri("tmp");
    Gktp own = gktp(gmk, LIVE, Optional.empty());
    take(gktp(next, LIVE.withGroups(List.of(temporary)), Optional.of(temporary)), own);
    assertThat(keys("fire").current().sameAs(next)).isTrue();
    GroupDirectory directory = core().groups().directory();
    assertThat(directory.rules(OPS).regroupedInto()).contains(temporary);
    assertThat(directory.rules(temporary).mayTalk(BOB)).isTrue();
    assertThat(directory.rules(temporary).isMember(FIRE.uri("clerk"))).isFalse();

    take(own);
    assertThat(keys("fire").current().sameAs(gmk)).isTrue();
    assertThat(directory.find(temporary)).isEmpty();
    assertThat(core().store().read(GroupKeyTable::held))
        .extracting(StoredKey::id)
        .containsExactly(gmk.id());
  }

  @Test
  void anUnsignedContainerGivesNoOtherGroupsKeyAway() throws Exception {
    groups += "  sip:swat@police.example: {home: police, members: sip:chief@fire.example}\n";
    KeyParameters ofSwat = LIVE.withGroups(List.of(SWAT));

    assertThat(take(gktp(gmk, ofSwat, Optional.of(SWAT)))).containsExactly(Refusal.NOT_ENTITLED);
    assertThat(take(gktp(gmk, ofSwat, Optional.of(POLICE.uri("tmp")))))
        .containsExactly(Refusal.IDENTITY_MISMATCH);
    assertThat(take(gktp(gmk, ofSwat, Optional.empty())))
        .containsExactly(Refusal.IDENTITY_MISMATCH);
    assertThat(take(gktp(pck, null, Optional.empty()))).containsExactly(Refusal.UNSUPPORTED);
    routes = "- {from: police, to: fire, allow: private-call}\n";
    closeCore();
    assertThat(take(gktp(gmk, LIVE, Optional.empty()))).containsExactly(Refusal.NO_ROUTE);
    assertThat(core().store().read(GroupKeyTable::held)).isEmpty();
  }

  @Test
  void theCommandGivesEachMemberADocumentAndNamesTheBadElement() throws Exception {
    clock.set(Instant.now());
    core();
    byte[] forged = message(next, LIVE);
    forged[30] ^= 1;
    Gktp bad =
        new Gktp(
            KeyType.GMK, Optional.empty(), "2", Optional.empty(), HexFormat.of().formatHex(forged));
    Path file = gateway.directory().resolve("keys.xml");
    Files.writeString(
        file,
        GktpDocument.of(OPS, List.of(bad, gktp(gmk, LIVE, Optional.empty()))).toXml(),
        StandardCharsets.UTF_16);

    Segy.Outcome outcome =
        gateway.run("rewrap", "--to", BOB, "--to", FIRE.uri("unit-2"), file.toString());

    assertThat(outcome.exitCode()).isEqualTo(1);
    assertThat(outcome.err()).contains("bad-signature: GMK-GKTPs/GKTP[id=\"2\"]");
    assertThat(outcome.out()).hasLineCount(2);
    GktpDocument second = GktpDocument.read(outcome.out().lines().toList().get(1).getBytes(UTF_8));
    assertThat(second.gktps()).hasSize(1);
    assertThat(
            FIRE.receive(second.gktps().get(0).message(), GMS, gateway.kms(), FIRE.uri("unit-2"))
                .key()
                .sameAs(gmk))
        .isTrue();
    assertThat(gateway.run("groups", "import", file.toString()).out())
        .contains("stored 1 of 2 keys");
    assertThat(gateway.run("groups", "rekey", OPS).err()).contains("its home police decides");
    assertThat(gateway.run("groups", "revoke", OPS, "12").exitCode()).isEqualTo(2);
    assertThat(gateway.run("groups", "revoke", OPS, next.id().toString()).exitCode()).isEqualTo(1);
    assertThat(Segy.run("groups", "--config", gateway.configFile().toString(), "revoke", OPS).err())
        .contains("--config follows revoke");
    assertThat(gateway.run("groups", "revoke", OPS).out())
        .contains(gmk.id() + " issued by police is revoked");
  }

  private byte[] message(TransportedKey key, KeyParameters about) throws Exception {
    return send(POLICE, GMS, BOB, key, about, Quirks.NONE);
  }

  private Gktp gktp(TransportedKey key, KeyParameters about, Optional<String> temporary)
      throws Exception {
    return new Gktp(
        KeyType.GMK,
        temporary,
        key.id().toString(),
        Optional.empty(),
        HexFormat.of().formatHex(message(key, about)));
  }

  private List<Refusal> take(Gktp... gktps) throws Exception {
    return core()
        .groups()
        .intake()
        .take(GktpDocument.of(OPS, List.of(gktps)), claims(null, null), Optional.empty())
        .stream()
        .map(failure -> failure.refusal().reason())
        .toList();
  }

  private GroupKeys keys(String peer) throws Exception {
    core().groups().directory().refresh();
    return core().groups().directory().keys(OPS, peer);
  }
}
