package org.segy.lab.keys;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.segy.gateway.policy.Refusal;
import org.segy.lab.Agency;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.IMessageBuilder;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.mikeysakke.mikey.KeySet;
import org.segy.mikeysakke.mikey.OpenedMessage;
import org.segy.mikeysakke.mikey.Quirks;

/** What crosses, and in what shape. */
class RewrapTest extends CoreFixture {
  private static final Quirks HIDDEN = Quirks.builder().hideIdentities(true).build();

  @Test
  void aGmkKeepsItsKeyIdRandAndParameters() throws Exception {
    KeyParameters about =
        LIVE.withText("Ops 1")
            .withActivation(clock.instant().plusSeconds(60))
            .withExpiry(clock.instant().plusSeconds(3600));

    OpenedMessage opened = asBob(gmkMessage(about), GMS);

    assertThat(opened.key().sameAs(gmk)).isTrue();
    assertThat(opened.parameters()).contains(about);
    assertThat(audit().get(0).getMap())
        .containsEntry("from", "police")
        .containsEntry("to", "fire")
        .containsEntry("initiator", GMS)
        .containsEntry("recipient", BOB)
        .containsEntry("groups", OPS)
        .containsEntry("key_id", gmk.id().toString())
        .doesNotContainKeys("refused", "alarm");
  }

  @Test
  void aFanOutGivesEachMemberItsOwnGukIdInOrder() throws Exception {
    String[] members =
        IntStream.range(0, 70).mapToObj(i -> FIRE.uri("unit-" + i)).toArray(String[]::new);

    List<byte[]> messages = rewrap(gmkMessage(LIVE), to(members));

    assertThat(messages.stream().map(RewrapTest::parse).map(IMessage::csbId))
        .containsExactlyElementsOf(List.of(members).stream().map(gmk::csbIdFor).toList());
    for (int i : new int[] {0, 31, 32, 69}) {
      assertThat(FIRE.receive(messages.get(i), GMS, gateway.kms(), members[i]).key().sameAs(gmk))
          .isTrue();
    }
    assertThat(audit().stream().map(record -> record.getString("recipient")))
        .containsExactly(members);
  }

  @Test
  void anMkfcCrossesWithItsIdUnsalted() throws Exception {
    TransportedKey mkfc = TransportedKey.random(KeyType.MKFC, RANDOM);
    KeyParameters about = KeyParameters.of(KeyType.MKFC).withGroups(List.of(OPS));

    byte[] out = rewrap(send(POLICE, GMS, BOB, mkfc, about, Quirks.NONE), to()).get(0);

    assertThat(parse(out).csbId()).isEqualTo(mkfc.id());
    assertThat(FIRE.receive(out, GMS, gateway.kms(), BOB).parameters())
        .contains(about.withGatewayBit());
  }

  @Test
  void aPckCrossesOnceEvenAcrossARestart() throws Exception {
    byte[] message = pckMessage();
    OpenedMessage opened = asBob(message, ALICE);
    assertThat(opened.key().sameAs(pck)).isTrue();
    assertThat(opened.parameters()).isEmpty();

    closeCore();

    assertRefused(Refusal.REPLAYED, message);
  }

  @Test
  void aRefusedPckIsNotUsedUp() throws Exception {
    byte[] message = pckMessage();
    assertRefused(Refusal.NOT_ENTITLED, message, to(FIRE.uri("unit-eve")));

    assertThat(asBob(message, ALICE).key().sameAs(pck)).isTrue();
  }

  @Test
  void aMissingGatewayBitIsSetAndRaisesAnAlarm() throws Exception {
    KeyParameters unwarned = KeyParameters.of(KeyType.GMK).withGroups(List.of(OPS));

    assertThat(asBob(gmkMessage(unwarned), GMS).parameters().get().status()).isEqualTo(3);

    assertThat(audit().get(0).getString("alarm")).isEqualTo("gateway-bit-missing");
    assertThat(meters.get("segy.gateway.bit.missing").tag("peer", "police").counter().count())
        .isEqualTo(1);
  }

  @Test
  void aGmkWithNoParametersGetsThemAndItsGroup() throws Exception {
    byte[] out = rewrap(gmkMessage(null), request(claims(null, null), OPS)).get(0);

    assertThat(FIRE.receive(out, GMS, gateway.kms(), BOB).parameters()).contains(LIVE);
  }

  @Test
  void aRevocationCrossesEvenWhenExpiredAndWithoutTheRequiredBit() throws Exception {
    police += "    require-gateway-bit: true\n";
    KeyParameters revoked =
        KeyParameters.of(KeyType.GMK)
            .withGroups(List.of(OPS))
            .withExpiry(clock.instant().minusSeconds(5))
            .asRevoked();

    assertThat(asBob(gmkMessage(revoked), GMS).parameters().get().status()).isEqualTo(2);
    assertThat(audit().get(0).getString("status")).isEqualTo("revoked");
  }

  @Test
  void anOldGmkIsOpenedInItsPeriodsAndSentInTodays() throws Exception {
    byte[] message = gmkMessage(LIVE);
    clock.advance(Duration.ofDays(100));

    byte[] out = rewrap(message, to()).get(0);

    assertThat(parse(out).time()).isEqualTo(clock.instant());
    assertThat(FIRE.receive(out, GMS, gateway.kms(), BOB).key().sameAs(gmk)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"police", "gateway", "fire"})
  void aPckCrossesInEitherDirectionOverAChangeOfPeriod(String whose) throws Exception {
    KeyPeriod period =
        (whose.equals("gateway") ? gateway.kms() : (whose.equals("fire") ? FIRE : POLICE).kms())
            .period();
    Instant change = nextChange(period);
    for (int offset : new int[] {-1, 1}) {
      clock.set(change.plusSeconds(offset));
      byte[] message = pckMessage();
      clock.set(change.minusSeconds(offset));

      assertThat(asBob(message, ALICE).key().sameAs(pck)).isTrue();
    }
  }

  @Test
  void aGmkMayBeWrappedAheadOfAChangeOfPeriod() throws Exception {
    clock.set(nextChange(POLICE.kms().period()));
    byte[] message = gmkMessage(LIVE);

    clock.advance(Duration.ofDays(-3));
    assertRefused(Refusal.BAD_TIMESTAMP, message);
    clock.advance(Duration.ofDays(2));
    assertThat(asBob(message, GMS).key().sameAs(gmk)).isTrue();
  }

  @Test
  void lastPeriodsKeysWorkJustAfterAChangeAndLaterOnlyByQuirk() throws Exception {
    Instant change = nextChange(POLICE.kms().period());
    KeySet stale = POLICE.keys(ALICE, change.minusSeconds(1));

    clock.set(change.plusSeconds(10));
    assertThat(asBob(signedWith(stale), ALICE).key().sameAs(pck)).isTrue();
    clock.set(change.plusSeconds(1000));
    assertRefused(Refusal.BAD_SIGNATURE, signedWith(stale));

    closeCore();
    police += "    quirks: {period-skew: 1}\n";
    assertThat(asBob(signedWith(stale), ALICE).key().sameAs(pck)).isTrue();
  }

  @Test
  void hiddenIdentitiesAreFoundAmongTheConfiguredOnes() throws Exception {
    groups = groups.replace("\"sip:unit-*@fire.example\"", BOB);

    assertThat(asBob(send(POLICE, GMS, BOB, gmk, LIVE, HIDDEN), GMS).key().sameAs(gmk)).isTrue();
  }

  @Test
  void otherHiddenIdentitiesMustBeNamedRightly() throws Exception {
    byte[] message = send(POLICE, ALICE, BOB, pck, null, HIDDEN);

    assertRefused(Refusal.HIDDEN_IDENTITY, message);
    assertRefused(Refusal.HIDDEN_IDENTITY, message, request(claims(ALICE, null), null));
    assertRefused(Refusal.IDENTITY_MISMATCH, message, request(claims(GMS, BOB), null));
    assertRefused(Refusal.IDENTITY_MISMATCH, message, request(claims(ALICE, FIRE.uri("x")), null));
    byte[] out = rewrap(message, request(claims(ALICE, BOB), null)).get(0);
    assertThat(FIRE.receive(out, ALICE, gateway.kms(), BOB).key().sameAs(pck)).isTrue();
  }

  @Test
  void aQuirkIsPerPeerAndCounted() throws Exception {
    Quirks shortRange = Quirks.builder().sendShortSignedRange(true).build();
    byte[] message = send(POLICE, ALICE, BOB, pck, null, shortRange);
    fire += "    quirks: {short-signed-range: true}\n";
    assertRefused(Refusal.BAD_SIGNATURE, message);

    closeCore();
    police += "    quirks: {short-signed-range: true}\n";

    assertThat(asBob(message, ALICE).key().sameAs(pck)).isTrue();
    assertThat(
            meters
                .get("segy.quirks")
                .tags("peer", "police", "quirk", "short-signed-range")
                .counter()
                .count())
        .isEqualTo(1);
  }

  @Test
  void aKmsThatUsesHexUidsWorksInBothDirections() throws Exception {
    Agency hex = new Agency("fire", FIRE.kms().period(), UidForm.HEX);
    Quirks hexUids = Quirks.builder().uidForm(UidForm.HEX).build();
    fire = hex.enrol(gateway.directory()) + "    quirks: {uid-form: hex, stand-in-uid-form: hex}\n";
    routes += "- {from: fire, to: police, allow: private-call}\n";

    IMessage toFire = parse(rewrap(pckMessage(), to()).get(0));
    byte[] toPolice = rewrap(send(hex, BOB, ALICE, pck, null, hexUids), to()).get(0);

    assertThat(
            hex.keys(BOB, clock.instant())
                .open(toFire, ALICE, gateway.kms(), hexUids)
                .key()
                .sameAs(pck))
        .isTrue();
    assertThat(POLICE.receive(toPolice, BOB, gateway.kms(), ALICE).key().sameAs(pck)).isTrue();
  }

  @Test
  void identitiesAndGroupsAreMappedForTheFarPeer() throws Exception {
    fire +=
        """
            identity-map:
              sip:unit-*@fire.example: sip:*@cad.fire.example
              sip:*@police.example: sip:*@police.fire.example
        """;

    byte[] out = rewrap(gmkMessage(LIVE), to()).get(0);

    OpenedMessage opened =
        FIRE.receive(out, "sip:gms@police.fire.example", gateway.kms(), "sip:bob@cad.fire.example");
    assertThat(opened.key().sameAs(gmk)).isTrue();
    assertThat(opened.parameters().get().groups()).containsExactly("sip:ops@police.fire.example");
  }

  @Test
  void duringARollOverEitherCertificateVerifiesAndTheNewerEncrypts() throws Exception {
    Agency newPolice = new Agency("police");
    Agency newFire = new Agency("fire");
    Optional<Instant> since = Optional.of(clock.instant().minusSeconds(60));
    install("police-2.xml", newPolice.certificate(since, Optional.empty(), false));
    install("fire-2.xml", newFire.certificate(since, Optional.empty(), false));
    police = police.replace("kms.xml]", "kms.xml, police-2.xml]");
    fire = fire.replace("[fire-kms.xml]", "[fire-2.xml, fire-kms.xml]");

    for (Agency sender : List.of(POLICE, newPolice)) {
      byte[] out = rewrap(send(sender, GMS, BOB, gmk, LIVE, Quirks.NONE), to()).get(0);
      assertThat(newFire.receive(out, GMS, gateway.kms(), BOB).key().sameAs(gmk)).isTrue();
    }
  }

  private Instant nextChange(KeyPeriod period) {
    return period.startOf(period.numberAt(clock.instant()) + 1);
  }

  private byte[] signedWith(KeySet keys) throws Exception {
    KmsUser bob = gateway.kms().userAt(BOB, clock.instant());
    byte[] sakke = bob.kms().encryptionKey().encapsulate(bob.uid().octets(), pck.key());
    return new IMessageBuilder(keys.user(), bob, clock.instant(), pck, sakke)
        .sign(RANDOM, octets -> keys.signingKey().sign(octets, RANDOM));
  }

  private static IMessage parse(byte[] octets) {
    try {
      return IMessage.parse(octets);
    } catch (MikeySakkeException e) {
      throw new AssertionError(e);
    }
  }
}
