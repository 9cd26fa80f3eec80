package org.segy.lab.mcdata;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.mcdata.DataWorld.EAR;
import static org.segy.lab.mcdata.DataWorld.OPS;
import static org.segy.lab.mcdata.DataWorld.assertRefused;
import static org.segy.lab.mcdata.DataWorld.deliver;
import static org.segy.lab.mcdata.DataWorld.keyed;
import static org.segy.lab.mcdata.DataWorld.newPck;
import static org.segy.lab.mcdata.DataWorld.newUser;
import static org.segy.lab.mcdata.DataWorld.saying;

import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.segy.lab.calls.Site;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.TransportedKey;

/** Authenticated payloads, EARs and authenticated MONP messages. */
@ExtendWith(DataWorld.Shared.class)
class SignatureTest {
  private static final String HELLO = Wire.textPayload("Hello");
  private static final String EAR_ID = "33333333333343338333333333333333";
  private static final String MONP = "0a00ff0102";
  private static final String MAPPED = "sip:mapped-1@medic.invalid";

  private final DataWorld world;
  private final Site police;
  private final Site medic;
  private final String car;
  private final Instant now = Instant.now();
  private final TransportedKey pck = newPck();

  SignatureTest(DataWorld world) {
    this.world = world;
    this.police = world.police;
    this.medic = world.medic;
    this.car = police.uri("car-1");
  }

  private String signed(Site site, String user, String original) {
    return Wire.sign(site.agency().keys(user, now), original);
  }

  private String verified(Site site, String standIn, String octets) throws MikeySakkeException {
    return Wire.verify(octets, site.gatewayKms().userAt(standIn, now));
  }

  private Draft toMedic(String bo, String payload) throws MikeySakkeException {
    return keyed(police, car, bo, pck).signalling(Wire.signalling(Wire.SDS)).payload(payload);
  }

  @Test
  void aSignedPayloadIsSignedAgainAsTheStandInBothWays() throws Exception {
    String bo = newUser(medic);
    Delivery got =
        deliver(toMedic(bo, signed(police, car, Wire.seal("43", pck, HELLO))).send(), medic);
    assertThat(got.payload()).startsWith("c371");
    assertThat(Wire.Sealed.of(verified(medic, MAPPED, got.payload()), false).open(got.pck()))
        .isEqualTo(HELLO);

    Instant lastPeriod = now.minusSeconds(medic.agency().kms().period().seconds());
    String reply =
        Wire.sign(medic.agency().keys(bo, lastPeriod), Wire.seal("43", got.pck(), HELLO));
    Delivery back =
        deliver(
            Draft.between(medic, bo, MAPPED)
                .signalling(Wire.signalling(Wire.SDS))
                .payload(reply)
                .send(),
            police);
    assertThat(Wire.Sealed.of(verified(police, bo, back.payload()), false).open(back.pck()))
        .isEqualTo(HELLO);
  }

  @Test
  void aLegacyPeerGetsNoSignatureAndSignedSignallingStaysSigned() throws Exception {
    Delivery legacy =
        deliver(
            toMedic(newUser(world.iwf), signed(police, car, Wire.seal("43", pck, HELLO))).send(),
            world.iwf);
    assertThat(legacy.payload()).isEqualTo(HELLO);

    String signalling = Wire.signalling(Wire.SDS);
    Draft draft =
        keyed(police, car, newUser(world.fire), pck)
            .rawSignalling(
                signed(police, car, Wire.seal("41", police.spk().orElseThrow(), signalling)));
    Delivery got = deliver(draft.payload(Wire.seal("43", pck, HELLO)).send(), world.fire);
    assertThat(verified(world.fire, car, got.signalling())).isEqualTo(signalling);
    assertThat(got.open(pck)).isEqualTo(HELLO);
  }

  @Test
  void aHomePassesOnWhatTheGatewaySignedForAMember() throws Exception {
    String author = world.fire.uri("m1");
    Draft up = Draft.between(world.fire, author, OPS).signalling(Wire.signalling(Wire.SDS));
    String atHome =
        deliver(
                up.payload(signed(world.fire, author, Wire.seal("43", world.gmk, HELLO))).send(),
                police)
            .payload();
    Function<String, Draft> down =
        member ->
            Draft.between(police, author, member)
                .naming("calling-group-id", OPS)
                .signalling(Wire.signalling(Wire.SDS));

    assertThat(
            verified(
                medic,
                author,
                deliver(down.apply(medic.uri("m1")).payload(atHome).send(), medic).payload()))
        .startsWith("43");
    // The gateway never stands in for a peer's own user towards that peer.
    assertThat(
            deliver(down.apply(world.fire.uri("m2")).payload(atHome).send(), world.fire)
                .open(world.gmk))
        .isEqualTo(HELLO);
    String byHome = signed(police, author, Wire.seal("43", world.gmk, HELLO));
    assertRefused(down.apply(medic.uri("m1")).payload(byHome).send(), 606, "wrong-signer");
  }

  @Test
  void aForgedWrongOrMissingSignatureIsRefused() throws Exception {
    String bo = newUser(medic);
    String sealed = Wire.seal("43", pck, HELLO);
    String swapped = signed(police, car, sealed).replace(sealed, Wire.seal("43", pck, HELLO));

    assertRefused(toMedic(bo, swapped).send(), 606, "bad-payload-signature");
    assertRefused(
        toMedic(bo, signed(police, police.uri("car-2"), sealed)).send(), 606, "wrong-signer");
    assertRefused(toMedic(bo, signed(world.fire, car, sealed)).send(), 606, "wrong-signer");

    String crew = newUser(world.coast);
    Draft unsigned = saying(keyed(world.coast, crew, car, pck), pck, "x");
    assertRefused(unsigned.send(), 403, "bad-ear");
    assertRefused(
        unsigned
            .part(EAR, signed(world.coast, crew, ear("2a", now, "01", crew, "01", car, "")))
            .send(),
        606,
        "bad-payload-signature");
  }

  private static String ear(
      String type,
      Instant time,
      String sourceRole,
      String source,
      String targetRole,
      String target,
      String request) {
    return type
        + Wire.time(time)
        + EAR_ID
        + Wire.element(sourceRole, Wire.hex(source))
        + Wire.element(targetRole, Wire.hex(target))
        + request;
  }

  private Draft withEar(String recipient, String signedEar) throws MikeySakkeException {
    return toMedic(recipient, Wire.seal("43", pck, HELLO)).part(EAR, signedEar);
  }

  @Test
  void anEarIsIssuedAnewInTheFarPeersNumbersAndNames() throws Exception {
    String bo = newUser(medic);
    String request = Wire.element("60", "01" + "61002a" + "62" + Wire.time(now.plusSeconds(3600)));

    Delivery got =
        deliver(
            withEar(bo, signed(police, car, ear("2a", now, "01", car, "01", bo, request))).send(),
            medic);
    assertThat(verified(medic, MAPPED, got.parts(EAR).get(0)))
        .isEqualTo(ear("2b", now, "07", MAPPED, "07", bo, request));

    Draft reply =
        saying(Draft.between(medic, bo, MAPPED), got.pck(), "ok")
            .part(EAR, signed(medic, bo, ear("2b", now, "07", bo, "07", MAPPED, "")));
    assertThat(verified(police, bo, deliver(reply.send(), police).parts(EAR).get(0)))
        .isEqualTo(ear("2a", now, "01", bo, "01", car, ""));
  }

  @Test
  void withoutNumbersAnEarCrossesOnlyIfNoNameChanges() throws Exception {
    String bo = newUser(world.fire);
    String untouched = signed(police, car, ear("2a", now, "01", car, "01", bo, ""));
    assertThat(deliver(withEar(bo, untouched).send(), world.fire).parts(EAR))
        .containsExactly(untouched);

    String author = newUser(world.fire);
    Draft unread = saying(keyed(world.fire, author, car, pck), pck, "x").part(EAR, "0102");
    assertThat(deliver(unread.send(), police).parts(EAR)).containsExactly("0102");

    Draft renamed =
        saying(keyed(world.fire, world.fire.uri("engine-1"), newUser(medic), pck), pck, "x")
            .part(EAR, "0102");
    assertThat(deliver(renamed.send(), medic).parts(EAR)).isEmpty();
  }

  @Test
  void aLegacySenderGetsAnInterworkingEarWhereOneIsAlwaysWanted() throws Exception {
    String unit = newUser(world.radio);
    String crew = newUser(world.coast);

    Delivery got = deliver(Draft.plainText(world.radio, unit, crew, "x"), world.coast);

    assertThat(verified(world.coast, unit, got.parts(EAR).get(0)))
        .startsWith("2a")
        .endsWith(
            Wire.element("01", Wire.hex(unit)) + Wire.element("01", Wire.hex(crew)) + "60000102");
  }

  @Test
  void aFaultyEarIsRefused() throws Exception {
    String bo = newUser(medic);
    String expired = Wire.element("60", "0162" + Wire.time(now.minusSeconds(1)));
    for (String faulty :
        List.of(
            signed(police, police.uri("car-2"), ear("2a", now, "01", car, "01", bo, "")),
            signed(police, car, ear("2a", now, "01", police.uri("car-2"), "01", bo, "")),
            signed(police, car, ear("2a", now, "01", car, "01", medic.uri("other"), "")),
            signed(police, car, ear("2b", now, "01", car, "01", bo, "")),
            signed(police, car, ear("2a", now, "09", car, "01", bo, "")),
            signed(police, car, ear("2a", now.minusSeconds(3600), "01", car, "01", bo, "")),
            signed(police, car, ear("2a", now, "01", car, "01", bo, expired)),
            signed(police, car, "2a00"),
            ear("2a", now, "01", car, "01", bo, ""))) {
      assertRefused(withEar(bo, faulty).send(), 403, "bad-ear");
    }
  }

  private String monp(Site from, String query, String octets) throws Exception {
    HttpResponse<byte[]> response =
        world.https(
            from,
            HttpRequest.newBuilder(world.url("/v1/monp" + query))
                .POST(HttpRequest.BodyPublishers.ofByteArray(HexFormat.of().parseHex(octets))));
    return response.statusCode() == 200
        ? HexFormat.of().formatHex(response.body())
        : response.statusCode() + " " + new String(response.body(), UTF_8);
  }

  @Test
  void aMonpMessageKeepsItsOctetsAndGetsTheFarPeersEar() throws Exception {
    String bo = newUser(medic);
    String there =
        monp(
            police,
            "",
            MONP
                + Wire.element("7f", signed(police, car, ear("2a", now, "01", car, "01", bo, ""))));
    assertThat(there).startsWith(MONP + "6f");
    assertThat(verified(medic, MAPPED, there.substring(MONP.length() + 6)))
        .isEqualTo(ear("2b", now, "07", MAPPED, "07", bo, ""));

    String member = medic.uri("m1");
    String back =
        monp(
            medic,
            "",
            MONP
                + Wire.element(
                    "6f", signed(medic, member, ear("2b", now, "07", member, "08", OPS, ""))));
    assertThat(verified(police, member, back.substring(MONP.length() + 6)))
        .isEqualTo(ear("2a", now, "01", member, "02", OPS, ""));

    String toGroup =
        MONP + Wire.element("7f", signed(police, car, ear("2a", now, "01", car, "02", OPS, "")));
    assertThat(monp(police, "?member=" + world.iwf.uri("m1"), toGroup)).isEqualTo(MONP);

    String issued = monp(world.radio, "?source=4012&target=" + world.coast.uri("crew"), MONP);
    assertThat(
            verified(world.coast, world.radio.uri("unit-12"), issued.substring(MONP.length() + 6)))
        .endsWith("60000102");
  }

  @Test
  void aFaultyMonpMessageIsRefused() throws Exception {
    String bo = newUser(medic);
    String ear = ear("2a", now, "01", car, "01", bo, "");

    assertThat(
            monp(police, "", MONP + Wire.element("7f", signed(police, police.uri("car-2"), ear))))
        .startsWith("403")
        .contains("bad-ear");
    assertThat(monp(police, "", MONP + Wire.element("7e", signed(police, car, ear))))
        .startsWith("403")
        .contains("monp-iei");
    assertThat(monp(police, "", MONP)).startsWith("400").contains("needs a source and a target");
    assertThat(monp(world.coast, "?source=" + world.coast.uri("c") + "&target=" + car, MONP))
        .startsWith("403")
        .contains("must send an EAR");
    assertThat(monp(world.iwf, "?source=" + world.iwf.uri("i") + "&target=" + bo, MONP))
        .startsWith("403")
        .contains("no-route");
  }
}
