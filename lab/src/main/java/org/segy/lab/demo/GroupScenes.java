package org.segy.lab.demo;

import java.io.IOException;
import java.security.SecureRandom;
import java.util.List;
import org.segy.lab.DevGateway;
import org.segy.lab.calls.Site;
import org.segy.lab.groups.GroupServer;
import org.segy.lab.groups.Subscriber;
import org.segy.lab.groups.Subscriber.Received;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;

/** The police share a talkgroup with the fire service, and change its key. No operator acts. */
final class GroupScenes {
  private final Narrator narrator;
  private final Site police;
  private final Site fire;
  private final Site radio;
  private final DevGateway gateway;
  private final GroupServer policeGms;
  private final String group;
  private final SecureRandom random = new SecureRandom();

  GroupScenes(Narrator narrator, Site police, Site fire, Site radio, DevGateway gateway) {
    this.narrator = narrator;
    this.police = police;
    this.fire = fire;
    this.radio = radio;
    this.gateway = gateway;
    this.policeGms = new GroupServer(police);
    this.group = police.uri("incident");
  }

  void play() throws IOException, InterruptedException {
    try (TransportedKey first = TransportedKey.random(KeyType.GMK, random);
        TransportedKey second = TransportedKey.random(KeyType.GMK, random)) {
      Subscriber engine = Subscriber.member(fire, fire.uri("engine-1"), group);
      TransportedKey held = join(engine, first);
      try (TalkScenes call = new TalkScenes(narrator, police, fire, radio, group)) {
        call.talk(first, held);
        held = changeKey(engine, first, second);
        narrator.scene("The same calls go on under the new key");
        call.talk(second, held);
        call.hangUp();
      }
    }
  }

  /** Returns the key that the engine gets. */
  private TransportedKey join(Subscriber engine, TransportedKey gmk)
      throws IOException, InterruptedException {
    narrator.scene(fire.uri("engine-1") + " joins the police's talkgroup " + group);
    policeGms.put(group, gmk, GroupServer.about(KeyType.GMK, group));
    engine.start();
    narrator.check(
        policeGms.awaitWatcher(group).reader().equals(fire.uri("engine-1")),
        "the gateway subscribes in its name at the police's group server");
    TransportedKey held = engine.awaitKey(any -> true).key();
    narrator.check(held.sameAs(gmk), "a NOTIFY brings it the GMK " + gmk.id());
    narrator.check(
        Subscriber.member(fire, fire.uri("clerk"), group).subscribe(3600).status() == 403,
        fire.uri("clerk") + " is no member, and is refused");
    return held;
  }

  private TransportedKey changeKey(Subscriber engine, TransportedKey old, TransportedKey next)
      throws IOException, InterruptedException {
    narrator.scene("The police lose a radio, so they change the talkgroup's key");
    KeyParameters about = GroupServer.about(KeyType.GMK, group);
    policeGms.put(group, old, about.asRevoked()).put(group, next, about).announce(group);
    List<Received> keys = engine.awaitDocument(all -> all.size() == 2);
    narrator.check(
        keys.stream().anyMatch(held -> held.key().sameAs(next) && held.about().usable()),
        "the engine has the new GMK " + next.id());
    narrator.check(
        keys.stream().anyMatch(held -> held.key().sameAs(old) && !held.about().usable()),
        "and knows that " + old.id() + " is revoked");
    narrator.say("segy groups:");
    gateway.run("groups").outIfDone().lines().forEach(line -> narrator.say("  " + line));
    return keys.stream().filter(held -> held.about().usable()).findFirst().orElseThrow().key();
  }
}
