package org.segy.lab.demo;

import java.io.IOException;
import java.security.SecureRandom;
import org.segy.lab.calls.Site;
import org.segy.lab.mcdata.Delivery;
import org.segy.lab.mcdata.Draft;
import org.segy.lab.mcdata.Wire;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;

/** A police officer writes to a legacy radio, which writes back. */
final class DataScenes {
  private static final String ORDER = "Road closed at the north bridge";
  private static final String REPLY = "Understood";
  private static final String REPORT_DELIVERY = "81";

  private final Narrator narrator;
  private final Site police;
  private final Site radio;
  private final String car;
  private final String unit;

  DataScenes(Narrator narrator, Site police, Site radio) {
    this.narrator = narrator;
    this.police = police;
    this.radio = radio;
    this.car = police.uri("car-7");
    this.unit = radio.uri("unit-12");
  }

  void play() throws IOException, InterruptedException, MikeySakkeException {
    narrator.scene(car + " sends a text message to a legacy radio");
    try (TransportedKey pck = TransportedKey.random(KeyType.PCK, new SecureRandom())) {
      String signalling = Wire.signalling(Wire.SDS) + REPORT_DELIVERY;
      Draft.Sent sent =
          Draft.between(police, car, unit)
              .keyMessage(Draft.keyMessage(police, car, unit, pck))
              .signalling(signalling)
              .payload(Wire.seal("43", pck, Wire.textPayload(ORDER)))
              .send();
      narrator.check(
          !sent.request().text().contains(ORDER), "it leaves encrypted under the PCK " + pck.id());
      narrator.check(
          Delivery.at(radio).answer(200).text().equals(ORDER) && sent.status() == 200,
          "the radio system gets text/plain: \"" + ORDER + "\"");
      String report = Delivery.at(police).answer(200).signalling();
      narrator.check(
          report.startsWith("0502") && report.contains(Wire.ids(signalling)),
          "the officer is told that it was delivered");
    }
    Draft.Sent reply = Draft.plainText(radio, unit, car, REPLY);
    Delivery delivery = Delivery.at(police).answer(200);
    try (TransportedKey pck = delivery.pck()) {
      narrator.check(
          delivery.open(pck).equals(Wire.textPayload(REPLY)) && reply.status() == 200,
          "the reply comes under a PCK that is signed as " + unit);
    }
  }
}
