package org.segy.lab.calls;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.calls.World.answer;
import static org.segy.lab.calls.World.assertBothHear;
import static org.segy.lab.calls.World.eventually;
import static org.segy.lab.calls.World.hangUp;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.gateway.media.floor.FieldType;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.floor.Indicator;
import org.segy.gateway.media.floor.MessageType;

/** What crosses with a call, and what happens during one. */
@ExtendWith(World.Shared.class)
class SignallingTest {
  private static final byte[] SPEECH = "thirty-three octets of AMR speech".getBytes(US_ASCII);

  private final World world;

  SignallingTest(World world) {
    this.world = world;
  }

  @Test
  void anMcPeerIsInvitedAsByAControllingFunction() throws Exception {
    Handset caller =
        world.caller(world.police, world.fire).withFloor("mc_priority=5").emergency(true);
    caller.dial(
        "Resource-Priority: mcpttp.15",
        "Priv-Answer-Mode: Auto",
        "Max-Forwards: 9",
        "X-Inside: secret");
    Handset callee = answer(caller, world.ringing(world.fire));

    assertThat(callee.offer().head())
        .startsWith("INVITE sip:mcptt@fire.example SIP/2.0")
        .contains(
            "Accept-Contact: *;+g.3gpp.mcptt;require;explicit",
            "Accept-Contact: *;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\";require;explicit",
            ">;+g.3gpp.mcptt;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\";isfocus",
            "P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt",
            "Resource-Priority: mcpttp.15",
            "Priv-Answer-Mode: Auto",
            "Max-Forwards: 8",
            "Session-Expires: 1800")
        .doesNotContain("secret");
    assertThat(callee.heard())
        .containsSubsequence(
            "a=key-mgmt:mikey", "RTP/SAVP", "udp MCPTT\r\na=fmtp:MCPTT mc_priority=5")
        .contains("<emergency-ind type=\"Normal\"><mcpttBoolean>true");
    assertThat(caller.heard()).doesNotContain("key-mgmt");
    hangUp(caller, callee);
  }

  @Test
  void aPlainCallerIsMappedAndItsEmergencyMarked() throws Exception {
    Handset caller =
        world.handset(world.radio, "sip:4012@127.0.0.4:5060;user=phone", "sip:707@127.0.0.1");
    Handset callee =
        answer(caller.emergency(true).dial("Answer-Mode: Auto"), world.ringing(world.police));

    assertThat(List.of(callee.caller(), callee.callee()))
        .containsExactly("sip:unit-12@radio.example", "sip:car-7@police.example");
    assertThat(callee.heard()).containsPattern("emergency-ind.*true");
    assertThat(callee.offer().header("Answer-Mode")).isEqualTo("Auto");

    answer(callee.emergency(false).sendOffer("INVITE"), caller.awaitOffer());
    assertThat(caller.offer().header("Priority")).isEqualTo("normal");
    answer(callee.emergency(true).sendOffer("UPDATE"), caller.awaitOffer());
    assertThat(caller.offer().header("Priority")).isEqualTo("emergency");
    hangUp(caller, callee);
    eventually(
        () -> assertThat(world.audited("\"marked_by\":\"police\"")).hasSizeGreaterThanOrEqualTo(2));
  }

  @Test
  void aPeerThatControlsItsCallsIsSentAResourceList() throws Exception {
    Handset caller = world.caller(world.pbx, world.medic);
    Handset callee = world.connect(caller, world.medic);

    assertThat(callee.heard())
        .contains("<entry uri=\"sip:bo@medic.example\"")
        .doesNotContain("request-uri");
    assertThat(callee.offer().text())
        .contains("alg=128-aes-gcm@")
        .doesNotContain("isfocus", "bo@medic");
    assertBothHear(caller, callee);
    hangUp(caller, callee);
  }

  @Test
  void theGatewayAsksForTheFloorWhenARadioTalks() throws Exception {
    Handset caller =
        world.handset(world.police, world.police.uri("car-7"), world.radio.uri("unit-12"));
    Handset callee = world.connect(caller.withFloor("mc_priority=5").emergency(true), world.radio);
    assertThat(List.of(callee.caller(), callee.callee()))
        .containsExactly("sip:707@gateway.example", "sip:4012@radio.example");
    assertThat(callee.heard()).doesNotContain("MCPTT");

    callee.voice().say(SPEECH);
    FloorMessage request = caller.button().await(MessageType.REQUEST);
    caller.button().send(FloorMessage.of(MessageType.GRANTED).with(FieldType.DURATION, 30));

    assertThat(request.text(FieldType.USER_ID)).contains("sip:unit-12@radio.example");
    assertThat(request.indicator()).isEqualTo(Indicator.EMERGENCY);
    assertThat(caller.voice().hear()).isEqualTo(SPEECH);
    caller.button().await(MessageType.RELEASE);
    hangUp(caller, callee);
  }

  @Test
  void theGatewayGrantsTheFloorInACallFromARadio() throws Exception {
    Handset caller = world.caller(world.radio, world.police).dial();
    Handset callee = answer(caller, world.ringing(world.police).withFloor("mc_priority=1"));

    callee.button().send(FloorMessage.of(MessageType.REQUEST));
    callee.button().await(MessageType.GRANTED);

    assertThat(callee.voice().reaches(caller.voice(), 3)).isTrue();
    hangUp(caller, callee);
  }

  @Test
  void floorMessagesAreOpenedMappedAndProtectedAgain() throws Exception {
    Handset caller =
        world
            .handset(world.police, world.police.uri("car-7"), world.iwf.uri("bo"))
            .withFloor("mc_queueing");
    Handset callee = answer(caller.dial(), world.ringing(world.iwf).withFloor("mc_queueing"));

    caller
        .button()
        .send(FloorMessage.of(MessageType.TAKEN).with(FieldType.GRANTED_PARTY, caller.caller()));
    callee
        .button()
        .send(FloorMessage.of(MessageType.REQUEST).with(FieldType.USER_ID, callee.callee()));

    assertThat(callee.caller()).isEqualTo("sip:mapped-7@iwf.invalid");
    assertThat(callee.button().await(MessageType.TAKEN).text(FieldType.GRANTED_PARTY))
        .contains(callee.caller());
    assertThat(caller.button().await(MessageType.REQUEST).text(FieldType.USER_ID))
        .contains(callee.callee());
    hangUp(caller, callee);
  }

  @Test
  void earlyMediaFlowsAndTheFinalAnswerRepeatsIt() throws Exception {
    Handset caller = world.caller(world.police, world.pbx).dial();
    Handset callee = world.ringing(world.pbx).answer(183);
    String early = caller.awaitProgress().body();
    assertThat(callee.voice().reaches(caller.voice(), 2)).isTrue();

    callee.respond(200);

    assertThat(caller.awaitOutcome().body()).isEqualTo(early);
    assertBothHear(caller, callee);
    hangUp(caller, callee);
  }

  @Test
  void holdStopsOneDirectionAndAnInviteWithNoOfferEndsIt() throws Exception {
    Handset caller = world.caller(world.radio, world.police);
    Handset callee = world.connect(caller, world.police);
    answer(
        caller.direction("sendonly").sendOffer("INVITE"),
        callee.awaitOffer().direction("recvonly"));
    assertThat(callee.heard()).contains("a=sendonly");
    assertThat(caller.heard()).contains("a=recvonly");
    double dropped = world.service.metric("segy_media_packets_dropped_total", "on-hold");
    callee.voice().say(SPEECH);
    eventually(
        () ->
            assertThat(world.service.metric("segy_media_packets_dropped_total", "on-hold"))
                .isEqualTo(dropped + 1));

    SipText invite = caller.line().request("INVITE", List.of(), "");
    callee.awaitOffer().direction("sendrecv").answer(200);
    SipText ok = caller.line().awaitResponse(invite, 200);
    assertThat(ok.body()).contains("a=sendrecv");
    String answer = caller.offer().body().replace("sendonly", "sendrecv");
    caller.line().ack(ok, List.of("Content-Type: application/sdp"), answer);
    // Steps run in order, so once this is refused the ACK has taken effect.
    assertThat(caller.editing(sdp -> "v=9").sendOffer("UPDATE").awaitOutcome().status())
        .isEqualTo(400);

    assertBothHear(caller, callee);
    hangUp(caller, callee);
  }

  @Test
  void glareAndARefusedOfferLeaveTheCallAsItWas() throws Exception {
    Handset caller = world.caller(world.pbx, world.iwf);
    Handset callee = world.connect(caller, world.iwf);

    caller.direction("inactive").sendOffer("INVITE");
    SipText crossing = callee.line().awaitRequest("INVITE");
    assertThat(callee.sendOffer("INVITE").awaitOutcome().status()).isEqualTo(491);
    callee.line().respond(crossing, 491, List.of(), "");
    assertThat(caller.awaitOutcome().status()).isEqualTo(491);

    assertBothHear(caller, callee);
    hangUp(caller, callee);
  }

  @Test
  void mediaLinesKeepTheirPlacesAndOthersAreDeclined() throws Exception {
    Handset caller =
        world
            .caller(world.radio, world.iwf)
            .editing(sdp -> sdp.replace("m=audio", "m=video 5000 RTP/AVP 99\r\nm=audio"));
    Handset callee = world.connect(caller, world.iwf);
    answer(
        callee.sendOffer("INVITE"),
        caller
            .awaitOffer()
            .editing(sdp -> sdp.replace("m=audio", "m=video 0 RTP/AVP 99\r\nm=audio")));

    assertThat(callee.heard()).doesNotContain("video");
    assertThat(caller.heard()).containsSubsequence("m=video 0 RTP/AVP 99", "m=audio");
    hangUp(caller, callee);
  }

  @Test
  void aCallOutlivesItsConnection() throws Exception {
    Handset caller = world.caller(world.police, world.radio);
    Handset callee = world.connect(caller, world.radio);
    double connections = world.service.metric("segy_sip_connections", "police");

    world.police.station().disconnect();
    eventually(
        () ->
            assertThat(world.service.metric("segy_sip_connections", "police"))
                .isLessThan(connections));

    assertBothHear(caller, callee);
    hangUp(callee, caller);
  }

  @ParameterizedTest
  @CsvSource({"486, 486", "603, 603", "302, 502", "407, 502", "503, 480"})
  void theCalleesRefusalCrossesWithoutItsAddresses(int given, int relayed) throws Exception {
    Handset caller = world.caller(world.radio, world.iwf).dial();

    world
        .ringing(world.iwf)
        .respond(given, "Warning: 399 127.0.0.6 \"110 user declined the call invitation\"");

    SipText refusal = caller.awaitOutcome();
    assertThat(refusal.status()).isEqualTo(relayed);
    assertThat(refusal.text())
        .contains("\"110 user declined the call invitation\"")
        .doesNotContain("127.0.0.6");
  }

  @Test
  void aCancelledCallIsAuditedAndCounted() throws Exception {
    double before =
        world.service.metric("segy_calls_total", "from=\"iwf\"", "outcome=\"cancelled\"");
    Handset caller =
        world.handset(world.iwf, world.iwf.uri("impatient"), world.radio.uri("bo")).dial();
    Handset callee = world.ringing(world.radio);

    caller.line().cancel(caller.offer());

    callee.awaitEnd("CANCEL");
    assertThat(caller.awaitOutcome().status()).isEqualTo(487);
    String id = SipText.find("\"call\":\"(.*?)\"", world.audited("impatient").get(0)).orElseThrow();
    eventually(
        () ->
            assertThat(world.audited(id))
                .hasSize(2)
                .last()
                .asString()
                .contains("call-end", "cancelled"));
    assertThat(world.service.metric("segy_calls_total", "from=\"iwf\"", "outcome=\"cancelled\""))
        .isEqualTo(before + 1);
    assertThat(world.service.metric("segy_call_setup_seconds_count")).isPositive();
  }
}
