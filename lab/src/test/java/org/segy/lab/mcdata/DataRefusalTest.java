package org.segy.lab.mcdata;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.mcdata.DataWorld.OPS;
import static org.segy.lab.mcdata.DataWorld.assertRefused;
import static org.segy.lab.mcdata.DataWorld.deliver;
import static org.segy.lab.mcdata.DataWorld.eventually;
import static org.segy.lab.mcdata.DataWorld.keyed;
import static org.segy.lab.mcdata.DataWorld.newPck;
import static org.segy.lab.mcdata.DataWorld.newUser;
import static org.segy.lab.mcdata.DataWorld.saying;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.lab.calls.Site;
import org.segy.mikeysakke.keys.TransportedKey;

@ExtendWith(DataWorld.Shared.class)
class DataRefusalTest {
  private static final String KEY_FAILED = "136 authentication of the MIKEY-SAKKE I_MESSAGE failed";
  private static final String HELLO = Wire.textPayload("Hello");

  private final DataWorld world;
  private final Site police;
  private final String al;
  private final String bo;
  private final TransportedKey pck = newPck();

  DataRefusalTest(DataWorld world) {
    this.world = world;
    this.police = world.police;
    this.al = newUser(police);
    this.bo = newUser(world.iwf);
  }

  private Draft.Sent payload(String octets) throws Exception {
    return keyed(police, al, bo, pck).signalling(Wire.signalling(Wire.SDS)).payload(octets).send();
  }

  static String flipLast(String hex) {
    return hex.substring(0, hex.length() - 1) + (hex.endsWith("0") ? "1" : "0");
  }

  @Test
  void aPayloadThatDoesNotOpen() throws Exception {
    String sealed = Wire.seal("43", pck, HELLO);

    assertRefused(payload(flipLast(sealed)), 606, "bad-payload");
    assertRefused(payload(sealed.substring(0, 80)), 606, "bad-payload");
    assertRefused(
        payload(sealed.substring(0, 22) + "02" + sealed.substring(24)), 606, "bad-payload");
    assertRefused(payload(Wire.seal("43", newPck(), HELLO)), 606, "unknown-key");
    assertRefused(
        payload("0302" + Wire.element("7a", sealed) + HELLO.substring(4)), 400, "malformed");
    assertRefused(payload(Wire.seal("43", pck, HELLO + "00")), 400, "malformed");
    eventually(
        () ->
            assertThat(world.audited(al))
                .anyMatch(record -> record.contains("DP_AES_256_GCM, but its key has 128 bits")));
  }

  @Test
  void anMcPeerCannotFallBackToClear() throws Exception {
    assertRefused(payload(HELLO), 606, "bad-payload");
    assertRefused(payload(Wire.seal("43", police.spk().orElseThrow(), HELLO)), 606, "bad-payload");
  }

  @Test
  void aPckServesOnlyItsOwnPairAndCannotBeReplaced() throws Exception {
    deliver(payload(Wire.seal("43", pck, HELLO)), world.iwf);
    TransportedKey impostor = new TransportedKey(newPck().key(), pck.id(), pck.rand());

    assertRefused(
        saying(Draft.between(police, newUser(police), bo), pck, "x").send(), 606, "unknown-key");
    assertRefused(
        saying(keyed(police, al, bo, impostor), impostor, "x").send(),
        606,
        KEY_FAILED,
        "key-conflict");
  }

  @Test
  void aStoredPckGoesWithItsCertificateAndARateComesFirst() throws Exception {
    Site fire = world.fire;
    String crew = newUser(fire);
    deliver(saying(keyed(fire, crew, al, pck), pck, "x").send(), police);
    String revoked =
        "  fire:\n    revoked-certificates: [" + fire.agency().certificate().fingerprint() + "]\n";

    AutoCloseable change =
        world.reloaded(
            yaml ->
                yaml.replace("  fire:\n", revoked)
                    .replaceFirst("(?s)(  iwf:.*?max-rate: )10000", "$11"));
    try (change) {
      assertRefused(saying(Draft.between(fire, crew, al), pck, "x").send(), 606, "unknown-key");
      assertRefused(
          saying(Draft.between(police, al, crew), pck, "x").send(), 606, "certificate-revoked");

      eventually(() -> assertRefused(Draft.plainText(world.iwf, bo, al, "x"), 503, "rate-limited"));
    }
  }

  @Test
  void anIMessageThatFails() throws Exception {
    String good = Draft.keyMessage(police, al, bo, pck);
    String forged =
        good.substring(0, good.length() - 200)
            + flipLast(good.substring(good.length() - 200, good.length() - 198))
            + good.substring(good.length() - 198);
    Map<String, String> messages =
        Map.of(
            forged,
            "bad-signature",
            good.substring(0, 100),
            "malformed-key",
            Draft.keyMessage(police, newUser(police), bo, pck),
            "identity-mismatch",
            Draft.keyMessage(world.fire, al, bo, pck),
            "untrusted-kms");

    for (Map.Entry<String, String> message : messages.entrySet()) {
      assertRefused(
          saying(Draft.between(police, al, bo).keyMessage(message.getKey()), pck, "x").send(),
          606,
          KEY_FAILED,
          message.getValue());
    }
  }

  @Test
  void signallingThatIsClearDamagedOrAnothersOwn() throws Exception {
    String signalling = Wire.signalling(Wire.SDS);
    TransportedKey spk = police.spk().orElseThrow();
    for (String part :
        List.of(
            signalling,
            flipLast(Wire.seal("41", spk, signalling)),
            Wire.seal("41", pck, signalling),
            Wire.seal("41", spk, signalling + Wire.element("51", Wire.hex(police.uri("chief")))))) {
      assertRefused(
          keyed(police, al, bo, pck)
              .rawSignalling(part)
              .payload(Wire.seal("43", pck, HELLO))
              .send(),
          403,
          "bad-signalling");
    }
    assertRefused(
        Draft.between(police, al, bo).signalling(signalling + "5f00").payload(HELLO).send(),
        400,
        "malformed");
    assertRefused(
        Draft.between(police, al, bo).signalling(Wire.signalling("0d")).send(),
        415,
        "unsupported-content");
  }

  @Test
  void aMissingPartOrADtd() throws Exception {
    String missing = "199 expected MIME bodies not in the request";
    assertRefused(
        Draft.between(police, al, bo).signalling(Wire.signalling(Wire.SDS)).send(), 403, missing);
    assertRefused(Draft.between(police, al, bo).payload(HELLO).send(), 403, missing);
    assertRefused(Draft.plainText(world.iwf, bo, al, "not MCData"), 403, missing);

    String dtd =
        "<!DOCTYPE r [<!ENTITY e \""
            + al
            + "\">]><resource-lists><list><entry uri=\"&e;\"/></list></resource-lists>";
    Draft draft =
        new Draft(world.iwf)
            .naming("calling-user-id", bo)
            .part("application/resource-lists+xml", Wire.hex(dtd));
    assertRefused(
        draft.signalling(Wire.signalling(Wire.SDS)).payload(HELLO).send(), 400, "malformed");
  }

  @Test
  void aSeriesThatIsIncompleteOrInconsistent() throws Exception {
    List<Draft.Sent> gap =
        List.of(
            payload(Wire.seal("43", pck, 1, 0, "", HELLO.substring(0, 12))),
            payload(Wire.seal("43", pck, 1, 2, "", HELLO.substring(16))));
    Draft.Sent unnumbered = payload(Wire.seal("43", pck, HELLO.substring(0, 16)));
    List<Draft.Sent> twice =
        List.of(
            payload(Wire.seal("43", pck, 2, 1, "", "aa")),
            payload(Wire.seal("43", pck, 2, 1, "", "bb")));

    for (Draft.Sent part : twice) {
      assertRefused(part, 606, "bad-payload");
    }
    for (Draft.Sent part : gap) {
      assertRefused(part, 606, "incomplete-series");
    }
    assertRefused(unnumbered, 606, "incomplete-series");
  }

  @Test
  void aMessageThatIsTooLarge() throws Exception {
    String tooLarge = "203 message too large to send over signalling control plane";
    Draft draft = keyed(police, al, bo, pck).signalling(Wire.signalling(Wire.SDS));
    for (int sequence = 0; sequence < 2; sequence++) {
      draft.payload(Wire.seal("43", pck, 3, sequence, "", "00".repeat(60_000)));
    }

    assertRefused(draft.send(), 403, tooLarge);
    assertRefused(payload(Wire.seal("43", pck, 4, 64, "", "00")), 403, tooLarge);
    assertRefused(
        Draft.plainText(world.radio, newUser(world.radio), newUser(world.coast), "x".repeat(6500)),
        403,
        tooLarge);
  }

  @Test
  void whatAPlainPeerCannotTakeOrSay() throws Exception {
    String unit = newUser(world.radio);
    String withBinary = "0302" + HELLO.substring(4) + Wire.element("78", "0200ff");
    Draft forApplication =
        Draft.between(world.iwf, bo, unit)
            .signalling(Wire.signalling(Wire.SDS) + "2201")
            .payload(HELLO);

    assertRefused(
        Draft.between(world.iwf, bo, unit)
            .signalling(Wire.signalling(Wire.SDS))
            .payload(withBinary)
            .send(),
        415,
        "unsupported-content");
    assertRefused(forApplication.send(), 415, "unsupported-content");
    assertRefused(
        Draft.plain(world.radio, unit, al, new byte[] {1}, "Content-Type: image/png"),
        415,
        "Accept: text/plain");
    assertRefused(
        Draft.plain(world.radio, unit, al, new byte[] {1}, "Content-Type: text/plain;charset=none"),
        415,
        "unsupported-content");
    assertRefused(
        Draft.plain(world.radio, unit, al, new byte[] {-1}, "Content-Type: text/plain"),
        400,
        "malformed");
  }

  @Test
  void whatPolicyForbidsCostsNoKey() throws Exception {
    Site fire = world.fire;
    String outsider = fire.uri("outsider");
    assertRefused(saying(keyed(fire, outsider, bo, pck), pck, "x").send(), 403, "no-route");
    assertRefused(
        saying(keyed(fire, al, world.radio.uri("r"), pck), pck, "x").send(), 404, "unknown-caller");
    assertRefused(
        saying(keyed(police, al, "sip:a@nowhere.example", pck), pck, "x").send(),
        404,
        "unknown-identity");
    assertRefused(
        saying(keyed(police, al, police.uri("own"), pck), pck, "x").send(), 403, "no-route");
    assertThat(world.audited(pck.id().toString())).isEmpty();

    assertRefused(
        saying(Draft.between(fire, outsider, OPS), world.gmk, "x").send(), 403, "not-a-member");
    assertRefused(
        saying(Draft.between(police, al, outsider).naming("calling-group-id", OPS), world.gmk, "x")
            .send(),
        403,
        "not-a-member");
    assertRefused(
        saying(
                Draft.between(fire, fire.uri("m1"), world.radio.uri("m1"))
                    .naming("calling-group-id", OPS),
                world.gmk,
                "x")
            .send(),
        403,
        "no-route");
    assertRefused(
        saying(Draft.between(world.medic, world.medic.uri("m1"), OPS), world.gmk, "x").send(),
        606,
        "unknown-key");
  }

  @ParameterizedTest
  @CsvSource({"404, 404", "606, 606", "503, 480"})
  void aFarRefusalIsPassedOnAndNoReportIsMade(int far, int near) throws Exception {
    String unit = newUser(world.radio);
    Draft.Sent sent =
        keyed(police, al, unit, pck)
            .signalling(Wire.signalling(Wire.SDS) + "81")
            .payload(Wire.seal("43", pck, HELLO))
            .send();
    Delivery.at(world.radio).answer(far);

    assertThat(sent.status()).isEqualTo(near);
    eventually(
        () -> assertThat(world.audited(unit)).anyMatch(record -> record.contains("data-declined")));
  }
}
