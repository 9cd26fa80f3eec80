package org.segy.lab.demo;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.segy.gateway.media.floor.FieldType;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.floor.MessageType;
import org.segy.gateway.runtime.Resources;
import org.segy.lab.calls.GroupCipher;
import org.segy.lab.calls.Handset;
import org.segy.lab.calls.Site;
import org.segy.mikeysakke.keys.TransportedKey;

/** A fire engine and a legacy radio take part in a call on the police's talkgroup. */
final class TalkScenes implements AutoCloseable {
  private static final int PACKETS = 25;

  private final Narrator narrator;
  private final Site police;
  private final String group;
  private final Resources handsets = new Resources();
  private final Member engine;
  private final Member radio;

  /** A member's handset, and the police server's end of its call. */
  private record Member(Handset own, Handset atHome) {}

  /** Both members dial in. */
  TalkScenes(Narrator narrator, Site police, Site fire, Site radioSystem, String group)
      throws IOException, InterruptedException {
    this.narrator = narrator;
    this.police = police;
    this.group = group;
    narrator.scene("The engine and a legacy radio dial into the talkgroup");
    police.station().serve("PUBLISH", (line, publish) -> line.respond(publish, 200, List.of(), ""));
    this.engine = join(fire.handset(fire.uri("engine-1"), group).withFloor("mc_priority=5"));
    this.radio = join(radioSystem.handset(radioSystem.uri("unit-12"), group));
  }

  private Member join(Handset own) throws IOException, InterruptedException {
    handsets.add(own).inGroup("chat", group).dial();
    Handset atHome = handsets.add(police.ringing()).withFloor("mc_priority=5").answer(200);
    narrator.check(own.awaitOutcome().status() == 200, own.caller() + " is in the call");
    return new Member(own, atHome);
  }

  /** Everyone is heard, with the GMK as the police and as the engine hold it. */
  void talk(TransportedKey atPolice, TransportedKey atEngine) throws IOException {
    String officer = police.uri("car-7");
    engine.own().voice().use(new GroupCipher(engine.own().caller(), atEngine, id -> atEngine));
    for (Member member : List.of(engine, radio)) {
      member.atHome().voice().use(new GroupCipher(officer, atPolice, id -> atPolice));
    }
    narrator.check(
        engine.atHome().voice().reaches(engine.own().voice(), PACKETS)
            && radio.atHome().voice().reaches(radio.own().voice(), PACKETS),
        "the engine hears " + officer + " under " + atEngine.id() + ", and the radio as plain RTP");
    narrator.check(
        engine.own().voice().reaches(engine.atHome().voice(), PACKETS),
        "the police hear the engine, whose SRTP the gateway verifies and passes on");
    radioTalks();
  }

  private void radioTalks() throws IOException {
    byte[] words = "unit 12, at the scene".getBytes(US_ASCII);
    Handset home = radio.atHome();
    radio.own().voice().say(words);
    String talker = home.button().await(MessageType.REQUEST).text(FieldType.USER_ID).orElse("");
    home.button().send(FloorMessage.of(MessageType.GRANTED));
    narrator.check(
        Arrays.equals(home.voice().hear(), words) && home.voice().group().heardFrom(talker),
        "the gateway wins the floor for %s, who is heard under its own GUK-ID %s"
            .formatted(talker, home.voice().group().heard().gukId()));
    home.button().await(MessageType.RELEASE);
    home.button().send(FloorMessage.of(MessageType.IDLE));
  }

  void hangUp() throws IOException, InterruptedException {
    for (Member member : List.of(engine, radio)) {
      member.own().hangUp();
      member.atHome().awaitEnd("BYE");
    }
  }

  @Override
  public void close() {
    handsets.close();
  }
}
