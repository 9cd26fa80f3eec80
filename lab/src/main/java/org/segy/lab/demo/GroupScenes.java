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
  private final Site fire;
  private final DevGateway gateway;
  private final GroupServer policeGms;
  private final String group;
  private final SecureRandom random = new SecureRandom();

  GroupScenes(Narrator narrator, Site police, Site fire, DevGateway gateway) {
    this.narrator = narrator;
    this.fire = fire;
    this.gateway = gateway;
    this.policeGms = new GroupServer(police);
    this.group = police.uri("incident");
  }

  void play() throws IOException, InterruptedException {
    try (TransportedKey first = TransportedKey.random(KeyType.GMK, random);
        TransportedKey second = TransportedKey.random(KeyType.GMK, random)) {
      Subscriber engine = join(first);
      changeKey(engine, first, second);
    }
  }

  private Subscriber join(TransportedKey gmk) throws IOException, InterruptedException {
    narrator.scene(fire.uri("engine-1") + " joins the police's talkgroup " + group);
    policeGms.put(group, gmk, GroupServer.about(KeyType.GMK, group));
    Subscriber engine = Subscriber.member(fire, fire.uri("engine-1"), group).start();
    narrator.check(
        policeGms.awaitWatcher(group).reader().equals(fire.uri("engine-1")),
        "the gateway subscribes in its name at the police's group server");
    narrator.check(
        engine.awaitKey(any -> true).key().sameAs(gmk), "a NOTIFY brings it the GMK " + gmk.id());
    narrator.check(
        Subscriber.member(fire, fire.uri("clerk"), group).subscribe(3600).status() == 403,
        fire.uri("clerk") + " is no member, and is refused");
    return engine;
  }

  private void changeKey(Subscriber engine, TransportedKey old, TransportedKey next)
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
  }
}
