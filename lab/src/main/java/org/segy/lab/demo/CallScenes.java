package org.segy.lab.demo;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.util.Arrays;
import java.util.Optional;
import org.segy.gateway.media.floor.FieldType;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.floor.MessageType;
import org.segy.lab.calls.Handset;
import org.segy.lab.calls.Site;

/** A police officer calls the fire service, and then a legacy radio. */
final class CallScenes {
  private static final int PACKETS = 25;

  private final Narrator narrator;
  private final Site police;
  private final Site fire;
  private final Site radio;

  CallScenes(Narrator narrator, Site police, Site fire, Site radio) {
    this.narrator = narrator;
    this.police = police;
    this.fire = fire;
    this.radio = radio;
  }

  void play() throws IOException, InterruptedException {
    betweenAgencies();
    toLegacyRadio();
  }

  private void betweenAgencies() throws IOException, InterruptedException {
    narrator.scene(
        police.uri("car-7") + " calls " + fire.uri("engine-1") + ", with SIP over mutual TLS");
    try (Handset caller = police.handset(police.uri("car-7"), fire.uri("engine-1")).dial();
        Handset callee = fire.ringing().answer(200)) {
      narrator.check(
          caller.awaitOutcome().status() == 200 && callee.keys().pck().sameAs(caller.keys().pck()),
          "the call is answered, and both have the PCK " + caller.keys().pck().id());
      narrator.check(
          caller.voice().reaches(callee.voice(), PACKETS)
              && callee.voice().reaches(caller.voice(), PACKETS),
          "each hears the other");
      narrator.check(
          Arrays.equals(caller.voice().lastOnWire(), callee.voice().lastOnWire()),
          "the SRTP crosses untouched");
      hangUp(caller, callee);
    }
  }

  private void toLegacyRadio() throws IOException, InterruptedException {
    String unit = radio.uri("unit-12");
    narrator.scene(police.uri("car-7") + " makes an emergency call to a legacy radio");
    try (Handset caller =
            police
                .handset(police.uri("car-7"), unit)
                .withFloor("mc_priority=5")
                .emergency(true)
                .dial();
        Handset callee = radio.ringing().answer(200)) {
      narrator.check(
          caller.awaitOutcome().status() == 200
              && callee.offer().header("Priority").equals("emergency"),
          "the radio system answers a plain SIP call with \"Priority: emergency\"");
      narrator.check(
          caller.voice().reaches(callee.voice(), PACKETS),
          "the officer's SRTP reaches it as plain RTP");
      byte[] reply = "unit 12, on my way".getBytes(US_ASCII);
      callee.voice().say(reply);
      FloorMessage request = caller.button().await(MessageType.REQUEST);
      narrator.check(
          request.text(FieldType.USER_ID).equals(Optional.of(unit)),
          "when the radio talks, the gateway asks for the floor as " + unit);
      caller.button().send(FloorMessage.of(MessageType.GRANTED));
      narrator.check(
          Arrays.equals(caller.voice().hear(), reply),
          "once it is granted, the officer hears the radio under the PCK");
      hangUp(caller, callee);
    }
  }

  private static void hangUp(Handset caller, Handset callee)
      throws IOException, InterruptedException {
    caller.hangUp();
    callee.awaitEnd("BYE");
  }
}
