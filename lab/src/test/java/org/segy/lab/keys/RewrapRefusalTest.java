package org.segy.lab.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.segy.gateway.keys.Claims;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.lab.Agency;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.mikeysakke.mikey.Quirks;

/** What does not cross, and under which name. */
class RewrapRefusalTest extends CoreFixture {
  private static final int SIGNATURE = 129;

  /** In a PCK's message the SAKKE data ends just before the two octets of the SIGN header. */
  private static final int SAKKE_FROM_END = 273 + 2 + SIGNATURE;

  @Test
  void damagedInput() throws Exception {
    byte[] message = pckMessage();

    assertRefused(Refusal.TRUNCATED, Arrays.copyOf(message, message.length - 1));
    assertRefused(Refusal.OVERSIZED, Arrays.copyOf(message, 8193));
    assertRefused(Refusal.MALFORMED, Arrays.copyOf(message, message.length + 1));
  }

  @Test
  void noChangedBitGetsThrough() throws Exception {
    byte[] message = gmkMessage(LIVE);
    Random random = new Random(2);
    for (int round = 0; round < 200; round++) {
      byte[] changed = message.clone();
      changed[random.nextInt(changed.length)] ^= (byte) (1 << random.nextInt(8));

      assertThatThrownBy(() -> rewrap(changed, to())).isInstanceOf(RefusedException.class);
    }
    assertThat(audit()).hasSize(200).allMatch(record -> record.containsKey("refused"));
  }

  @Test
  void aSignatureOfZeros() throws Exception {
    byte[] message = pckMessage();
    Arrays.fill(message, message.length - SIGNATURE, message.length - SIGNATURE + 64, (byte) 0);

    assertRefused(Refusal.BAD_SIGNATURE, message);
  }

  @Test
  void badSakkeDataUnderAGoodSignature() throws Exception {
    byte[] message = pckMessage();
    int point = message.length - SAKKE_FROM_END;

    assertRefused(Refusal.OFF_CURVE, resigned(message, ALICE, m -> m[point + 100] ^= 1));
    assertRefused(
        Refusal.SMALL_ORDER,
        resigned(message, ALICE, m -> Arrays.fill(m, point + 1, point + 257, (byte) 0)));
    assertRefused(Refusal.BAD_ENCAPSULATION, resigned(message, ALICE, m -> m[point + 272] ^= 1));
  }

  @Test
  void keyParametersThatFailTheirTag() throws Exception {
    byte[] message = resigned(gmkMessage(LIVE), GMS, m -> m[m.length - SIGNATURE - 3] ^= 1);

    assertRefused(Refusal.BAD_KEY_PARAMETERS, message);
  }

  @Test
  void aKeyThatStaysInsideItsSystem() throws Exception {
    TransportedKey csk = TransportedKey.random(KeyType.CSK, RANDOM);

    assertRefused(Refusal.UNSUPPORTED, send(POLICE, ALICE, BOB, csk, null, Quirks.NONE));
  }

  @Test
  void aKmsThatWasNeverImported() throws Exception {
    assertRefused(
        Refusal.UNTRUSTED_KMS, send(new Agency("army"), ALICE, BOB, pck, null, Quirks.NONE));
  }

  @Test
  void aTrustedKmsVouchingForAnotherPeersUser() throws Exception {
    routes += "- {from: fire, to: police, allow: private-call}\n";

    assertRefused(Refusal.WRONG_DOMAIN, send(FIRE, ALICE, BOB, pck, null, Quirks.NONE));
  }

  @Test
  void aCertificateVouchingBeyondItsOwnIdentities() throws Exception {
    police =
        police.replace("[police-kms.xml]", "[{file: police-kms.xml, identities: " + GMS + "}]");

    assertRefused(Refusal.WRONG_DOMAIN, pckMessage());
    assertThat(rewrap(gmkMessage(LIVE), to())).hasSize(1);
  }

  @Test
  void aClientHandingInAnotherPeersMessage() throws Exception {
    Claims byFire =
        new Claims(
            Optional.of(core().boundary().get().peer("fire")), Optional.empty(), Optional.empty());

    assertRefused(Refusal.UNTRUSTED_KMS, pckMessage(), request(byFire, null));
  }

  @Test
  void standingInForAPeersUserTowardsThatPeer() throws Exception {
    assertRefused(Refusal.WRONG_DOMAIN, send(POLICE, GMS, ALICE, gmk, LIVE, Quirks.NONE), to(BOB));
    assertRefused(Refusal.WRONG_DOMAIN, gmkMessage(LIVE), to(ALICE));
  }

  @Test
  void aKeyEncryptedUnderTheFarPeersOwnKms() throws Exception {
    assertRefused(Refusal.WRONG_KMS, POLICE.send(ALICE, BOB, FIRE.kms(), pck, Optional.empty()));
  }

  @Test
  void aResponderOfNoPeer() throws Exception {
    assertRefused(
        Refusal.UNKNOWN_IDENTITY,
        send(POLICE, ALICE, "sip:x@army.example", pck, null, Quirks.NONE));
  }

  @Test
  void aRouteWorksOneWayAndForItsServicesOnly() throws Exception {
    routes = "- {from: police, to: fire, allow: [private-call, group-call, data]}\n";

    assertRefused(Refusal.NO_ROUTE, gmkMessage(LIVE));
    assertRefused(Refusal.NO_ROUTE, send(FIRE, BOB, ALICE, pck, null, Quirks.NONE));
  }

  @Test
  void keysThatMustNotBeShared() throws Exception {
    routes = routes.replaceFirst("]}", "], keys: separate}");

    assertRefused(Refusal.KEYS_NOT_SHARED, pckMessage());
    assertRefused(Refusal.KEYS_NOT_SHARED, gmkMessage(LIVE));
    assertRefused(Refusal.KEYS_NOT_SHARED, gmkMessage(LIVE), to("sip:7@radio.example"));
  }

  @Test
  void aGmkFromAnOrdinaryUser() throws Exception {
    assertRefused(Refusal.NOT_A_GROUP_SERVER, send(POLICE, ALICE, BOB, gmk, LIVE, Quirks.NONE));
  }

  @Test
  void aGmkForAnotherPeersGroup() throws Exception {
    groups += "  sip:ops@fire.example: {home: fire, members: [\"sip:*@fire.example\"]}\n";

    assertRefused(
        Refusal.NOT_A_GROUP_SERVER, gmkMessage(LIVE.withGroups(List.of(FIRE.uri("ops")))));
  }

  @Test
  void aGroupThatIsUnknownUnnamedOrMisnamed() throws Exception {
    assertRefused(Refusal.UNKNOWN_GROUP, gmkMessage(LIVE.withGroups(List.of(POLICE.uri("swat")))));
    assertRefused(Refusal.UNKNOWN_GROUP, gmkMessage(LIVE.withGroups(List.of())));
    assertRefused(
        Refusal.IDENTITY_MISMATCH,
        gmkMessage(LIVE),
        request(claims(null, null), POLICE.uri("swat")));
  }

  @Test
  void oneRecipientWhoIsNoMemberStopsTheFanOut() throws Exception {
    assertRefused(Refusal.NOT_ENTITLED, gmkMessage(LIVE), to(BOB, FIRE.uri("clerk")));
  }

  @Test
  void aKeyThatAlsoOpensAGroupTheRecipientIsNotIn() throws Exception {
    groups += "  sip:swat@police.example: {home: police, members: sip:chief@fire.example}\n";

    assertRefused(
        Refusal.NOT_ENTITLED, gmkMessage(LIVE.withGroups(List.of(OPS, POLICE.uri("swat")))));
  }

  @Test
  void aMissingGatewayBitWhereItIsRequired() throws Exception {
    police += "    require-gateway-bit: true\n";

    assertRefused(
        Refusal.GATEWAY_BIT_MISSING,
        gmkMessage(KeyParameters.of(KeyType.GMK).withGroups(List.of(OPS))));
  }

  @Test
  void anExpiredKey() throws Exception {
    assertRefused(
        Refusal.KEY_EXPIRED, gmkMessage(LIVE.withExpiry(clock.instant().minusSeconds(1))));
  }

  @ParameterizedTest
  @ValueSource(ints = {-1, 1})
  void aPckJustOutsideTheClockWindow(int sign) throws Exception {
    byte[] message = pckMessage();

    clock.advance(Duration.ofSeconds(301L * sign));
    assertRefused(Refusal.BAD_TIMESTAMP, message);
    clock.advance(Duration.ofSeconds(-sign));
    assertThat(rewrap(message, to())).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"police", "fire"})
  void aCertificateThatEndsWhileTheGatewayRuns(String name) throws Exception {
    Agency agency = name.equals("fire") ? FIRE : POLICE;
    install(
        name + "-kms.xml",
        agency.certificate(Optional.empty(), Optional.of(clock.instant()), false));
    byte[] message = gmkMessage(LIVE);
    assertThat(rewrap(message, to())).hasSize(1);

    clock.advance(Duration.ofSeconds(1));

    assertRefused(Refusal.CERTIFICATE_EXPIRED, message);
  }

  @Test
  void aRevokedCertificateBesideAnOlderCopyOfIt() throws Exception {
    install("revoked.xml", POLICE.certificate(Optional.empty(), Optional.empty(), true));
    police = police.replace("kms.xml]", "kms.xml, revoked.xml]");

    assertRefused(Refusal.CERTIFICATE_REVOKED, pckMessage());
  }

  @Test
  void aCertificateThatTheOperatorRevoked() throws Exception {
    fire += "    revoked-certificates: [" + FIRE.certificate().fingerprint() + "]\n";

    assertRefused(Refusal.CERTIFICATE_REVOKED, pckMessage());
  }

  @Test
  void nothingLeavesWhenItCannotBeAudited() throws Exception {
    byte[] message = gmkMessage(LIVE);
    core().store().close();

    assertThatThrownBy(() -> rewrap(message, to()))
        .isInstanceOfSatisfying(
            RefusedException.class,
            e -> assertThat(e.reason()).isEqualTo(Refusal.STORE_UNAVAILABLE));
  }

  private byte[] resigned(byte[] original, String signer, Consumer<byte[]> damage) {
    byte[] message = original.clone();
    damage.accept(message);
    int end = message.length - SIGNATURE;
    byte[] signature =
        POLICE.keys(signer, clock.instant()).signingKey().sign(Arrays.copyOf(message, end), RANDOM);
    System.arraycopy(signature, 0, message, end, SIGNATURE);
    return message;
  }
}
