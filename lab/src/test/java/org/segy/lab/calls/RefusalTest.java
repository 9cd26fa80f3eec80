package org.segy.lab.calls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.calls.World.answer;
import static org.segy.lab.calls.World.assertBothHear;
import static org.segy.lab.calls.World.eventually;
import static org.segy.lab.calls.World.hangUp;

import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.lab.Agency;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.TransportedKey;

/** Each refusal has its status, its Warning and its audit record, and rings nobody. */
@ExtendWith(World.Shared.class)
class RefusalTest {
  private final World world;

  RefusalTest(World world) {
    this.world = world;
  }

  private SipText assertRefused(Handset caller, int status, String warning, String label)
      throws Exception {
    int before = world.audited("\"refused\":\"" + label).size();
    SipText refusal = caller.dial().awaitOutcome();
    assertThat(refusal.status()).as(refusal.head()).isEqualTo(status);
    assertThat(refusal.header("Warning")).contains("segy \"" + warning);
    assertThat(refusal.head()).contains('"' + label + '"');
    assertThat(world.audited("\"refused\":\"" + label)).hasSize(before + 1);
    return refusal;
  }

  private static UnaryOperator<String> withKeyMessage(byte[] message) {
    return sdp ->
        sdp.replaceFirst("mikey \\S+", "mikey " + Base64.getEncoder().encodeToString(message));
  }

  private Handset callWithKey(Agency signer, String from, String to, KmsDomain kms)
      throws Exception {
    TransportedKey pck = TransportedKey.random(KeyType.PCK, new SecureRandom());
    return world
        .caller(world.police, world.fire)
        .editing(withKeyMessage(signer.send(from, to, kms, pck, Optional.empty())));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          fire   | police | a=key-mgmt.*\\r\\n  |                    | 488 | 136 authentication of the MIKEY-SAKKE I_MESSAGE failed | key-missing
          fire   | police | (mikey .{40}).*     | $1                 | 488 | 136 | truncated
          fire   | police | mikey ....          | mikey AAAA         | 488 | 136 | unsupported
          fire   | police | sip:al@             | sip:eve@           | 488 | 136 | identity-mismatch
          fire   | police | sip:bo@             | sip:cy@            | 488 | 136 | identity-mismatch
          fire   | police | al@fire             | al@radio           | 404 | 141 user unknown to the participating function | unknown-caller
          fire   | police | <mcptt-calling.*id> |                    | 404 | 141 | unknown-caller
          fire   | police | <mcptt-req.*uri>    |                    | 403 | 145 unable to determine called party | no-called-party
          fire   | police | bo@police           | bo@nowhere         | 404 | unknown-identity | unknown-identity
          fire   | radio  | ^$                  |                    | 403 | 179 service not authorized with the interconnected system | no-route
          fire   | fire   | ^$                  |                    | 403 | 179 | no-route
          fire   | police | >private<           | >ambient-listening< | 403 | 179 | no-route
          fire   | police | uri type="Normal    | uri type="Encrypted | 403 | 140 unable to decrypt XML content | bad-xml-encryption
          fire   | police | <mcpttinfo          | <!DOCTYPE a []>$0  | 400 | malformed | malformed
          iwf    | radio  | bo@radio            | bo;maddr=x@radio   | 404 | unknown-identity | unknown-identity
          radio  | police | m=audio \\d+        | m=audio 99999      | 400 | malformed | malformed
          radio  | police | (?s).*              |                    | 488 | unacceptable-media | unacceptable-media
          radio  | police | RTP/AVP             | RTP/SAVP           | 488 | unacceptable-media | unacceptable-media
          radio  | police | c=IN IP4 .*         | c=IN IP6 ::1       | 488 | unacceptable-media | unacceptable-media
          radio  | police | AMR-WB              | telephone-event    | 488 | no common codec | no-common-codec
          pbx    | police | a=crypto.*\\r\\n    |                    | 488 | unacceptable-media | unacceptable-media
          pbx    | police | SHA1_80             | SHA1_32            | 488 | unacceptable-media | unacceptable-media
          """)
  void refusesABadInvite(
      String from,
      String to,
      String pattern,
      String replacement,
      int status,
      String warning,
      String label)
      throws Exception {
    Handset caller = world.caller(world.site(from), world.site(to));
    assertRefused(
        caller.editing(text -> text.replaceFirst(pattern, replacement == null ? "" : replacement)),
        status,
        warning,
        label);
  }

  @Test
  void refusesAForgedOrReplayedKey() throws Exception {
    String al = world.police.uri("al");
    String bo = world.fire.uri("bo");
    assertRefused(
        callWithKey(new Agency("police"), al, bo, world.gateway.kms()),
        488,
        "136",
        "bad-signature");

    Handset first = world.caller(world.fire, world.police);
    Handset callee = world.connect(first, world.police);
    byte[] used =
        Base64.getDecoder()
            .decode(SipText.find("mikey (\\S+)", first.offer().body()).orElseThrow());
    assertRefused(
        world.caller(world.fire, world.police).editing(withKeyMessage(used)),
        488,
        "136",
        "replayed");
    hangUp(first, callee);
  }

  @Test
  void redirectsACallerWhoUsedTheCalleesOwnKms() throws Exception {
    Handset caller =
        callWithKey(
            world.police.agency(),
            world.police.uri("al"),
            world.fire.uri("bo"),
            world.fire.agency().kms());

    SipText refusal = assertRefused(caller, 488, "136", "wrong-kms");

    assertThat(refusal.body()).contains("application/vnd.3gpp.kmsredirectresponse+xml");
    assertThat(caller.heard())
        .contains("<ReceiverKmsUri>kms.fire.example</ReceiverKmsUri>")
        .contains(
            "<ReceiverKmsList><KmsUri>"
                + world.gateway.kms().uri()
                + "</KmsUri></ReceiverKmsList>");
  }

  @Test
  void refusesXmlThatWasChangedOrNotSigned() throws Exception {
    String text = "139 integrity protection check failed";
    assertRefused(
        world
            .caller(world.police, world.fire)
            .tampering(body -> body.replace(">private<", ">Private<")),
        403,
        text,
        "bad-xml-signature");
    assertRefused(
        world
            .caller(world.police, world.fire)
            .tampering(body -> body.replace("mcptt-signed+xml", "other")),
        403,
        text,
        "bad-xml-signature");
  }

  @Test
  void saysWhyWhenThereIsNoCommonCodec() throws Exception {
    Handset caller = world.caller(world.iwf, world.radio).dial();
    world.ringing(world.radio).respond(488);
    assertThat(caller.awaitOutcome().header("Warning"))
        .startsWith("305")
        .contains("does not transcode");

    caller = world.caller(world.iwf, world.radio).dial();
    world
        .ringing(world.radio)
        .editing(sdp -> sdp.replace("AMR-WB/16000", "PCMU/8000"))
        .answer(200)
        .awaitEnd("BYE");
    assertThat(caller.awaitOutcome().text())
        .startsWith("SIP/2.0 488")
        .contains("does not transcode");
  }

  @Test
  void neverFallsBackToClearMedia() throws Exception {
    UnaryOperator<String> clear = sdp -> sdp.replace("SAVP", "AVP");
    Handset caller = world.caller(world.radio, world.police).dial();
    world.ringing(world.police).editing(clear).answer(200).awaitEnd("BYE");
    assertThat(caller.awaitOutcome().status()).isEqualTo(488);

    caller = world.caller(world.police, world.radio);
    Handset callee = world.connect(caller, world.radio);
    assertThat(caller.editing(clear).sendOffer("INVITE").awaitOutcome().status()).isEqualTo(488);
    caller.editing(sdp -> sdp.replace("m=audio", "a=key-mgmt:mikey AQID\r\nm=audio"));
    assertThat(caller.sendOffer("INVITE").awaitOutcome().status()).isEqualTo(488);
    assertBothHear(caller, callee);
    hangUp(caller, callee);
  }

  @Test
  void aBadKeyInAFirstAnswerIsEndedWithItsReason() throws Exception {
    Handset caller = world.caller(world.police, world.fire).firstToAnswer().dial();
    Handset callee = world.ringing(world.fire).editing(withKeyMessage(new byte[] {1}));

    SipText bye = callee.answer(200).awaitEnd("BYE");

    assertThat(bye.body())
        .contains("<release-reason>authentication of the MIKEY-SAKE I_MESSAGE failed<");
    assertThat(caller.awaitOutcome().status()).isEqualTo(488);
  }

  @Test
  void theCapOnCallsActsBeforeTheKeyIsReadAndKeepsRoomForAnEmergency() throws Exception {
    Handset first = world.caller(world.small, world.fire);
    Handset firstCallee = world.connect(first, world.fire);

    Handset unread = world.caller(world.fire, world.small).editing(withKeyMessage(new byte[] {1}));
    assertThat(unread.dial().awaitOutcome().head())
        .startsWith("SIP/2.0 503")
        .contains("too-many-calls", "Retry-After");
    Handset urgent = world.caller(world.fire, world.small).emergency(true);
    Handset urgentCallee = world.connect(urgent, world.small);
    assertThat(world.caller(world.small, world.fire).emergency(true).dial().awaitOutcome().status())
        .isEqualTo(503);

    eventually(() -> assertThat(world.audited("too-many-calls")).isNotEmpty());
    hangUp(first, firstCallee);
    hangUp(urgent, urgentCallee);
  }

  @Test
  void theCapOnRateLeavesRoomForAnEmergency() throws Exception {
    List<Handset> flood = new ArrayList<>();
    for (int i = 0; i < 40; i++) {
      flood.add(world.caller(world.slow, world.fire).dial());
    }
    Handset urgent = world.caller(world.slow, world.radio).emergency(true).dial();

    hangUp(answer(urgent, world.ringing(world.radio)), urgent);
    List<String> answers = new ArrayList<>();
    for (Handset caller : flood) {
      answers.add(caller.awaitOutcome().head());
    }
    assertThat(answers)
        .filteredOn(head -> head.contains("rate-limited"))
        .hasSizeGreaterThan(9)
        .allMatch(head -> head.startsWith("SIP/2.0 503"));
  }

  @Test
  void aPeerWhoseSpkIsRemovedIsRefusedUntilItIsSealedAgain() throws Exception {
    Handset caller = world.caller(world.medic, world.pbx);
    Handset callee = world.connect(caller, world.pbx);

    world.gateway.run("spk", "remove", "--peer", "medic").outIfDone();
    eventually(() -> assertThat(world.service.log()).contains("medic needs an SPK"));
    assertRefused(world.caller(world.medic, world.pbx), 503, "spk-missing", "spk-missing");
    answer(caller.sendOffer("INVITE"), callee.awaitOffer());
    hangUp(caller, callee);

    world.medic.withSpk().sealSpk(world.gateway);
    eventually(
        () ->
            assertThat(world.service.log())
                .contains("medic has the SPK " + world.medic.spk().orElseThrow().id()));
    caller = world.caller(world.medic, world.pbx);
    hangUp(world.connect(caller, world.pbx), caller);
  }
}
