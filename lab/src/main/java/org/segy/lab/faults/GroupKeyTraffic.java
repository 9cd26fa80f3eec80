package org.segy.lab.faults;

import java.io.IOException;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.segy.lab.calls.GroupCipher;
import org.segy.lab.calls.SipText;
import org.segy.lab.calls.Site;
import org.segy.lab.groups.GroupServer;
import org.segy.lab.groups.Subscriber;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;

/** A home GMS that keeps changing its group's key, and members who fetch keys from the gateway. */
final class GroupKeyTraffic {
  private static final SecureRandom RANDOM = new SecureRandom();

  private final Testbed bed;
  private final Ledger ledger;
  private final Consumer<String> violations;
  private final Map<KeyId, TransportedKey> fetched = new ConcurrentHashMap<>();
  private @Nullable TransportedKey acknowledged;

  GroupKeyTraffic(Testbed bed, Ledger ledger, Consumer<String> violations) {
    this.bed = bed;
    this.ledger = ledger;
    this.violations = violations;
  }

  /** The GMS sends each key once only, so a member can get it from nowhere but the store. */
  void change() throws IOException, InterruptedException {
    String group = Testbed.POLICE_GROUP;
    TransportedKey previous = acknowledged;
    if (previous != null && fetch(bed.fire.site(), group).stream().noneMatch(previous::sameAs)) {
      violations.accept("a member was not given the acknowledged key " + previous.id());
    }
    TransportedKey gmk = TransportedKey.random(KeyType.GMK, RANDOM);
    try {
      SipText answer =
          bed.policeGms.put(group, gmk, GroupServer.about(KeyType.GMK, group)).announce(group);
      if (answer.status() != 200) {
        throw new IOException("the NOTIFY was declined with " + answer.status());
      }
      ledger.acknowledged(gmk.id());
      acknowledged = gmk;
    } finally {
      bed.policeGms.remove(group, gmk);
    }
  }

  /** For a member of the radio system's group, who fetches each key when it first hears it. */
  GroupCipher listener(String member) {
    return new GroupCipher(member, TransportedKey.random(KeyType.GMK, RANDOM), this::find);
  }

  private TransportedKey find(KeyId id) throws IOException {
    if (!fetched.containsKey(id)) {
      try {
        for (TransportedKey key : fetch(bed.police.site(), Testbed.RADIO_GROUP)) {
          ledger.acknowledged(key.id());
          fetched.put(key.id(), key);
        }
      } catch (InterruptedException e) {
        throw new IOException("the fetch was given up", e);
      }
    }
    return Optional.ofNullable(fetched.get(id))
        .orElseThrow(() -> new IOException("speech came under " + id + ", which is not given out"));
  }

  private static List<TransportedKey> fetch(Site site, String group)
      throws IOException, InterruptedException {
    Subscriber member = Subscriber.member(site, site.uri("member"), group);
    int status = member.subscribe(0).status();
    SipText notify = status == 200 ? member.awaitNotify() : null;
    if (notify == null || notify.body().isEmpty()) {
      throw new IOException("a fetch of keys brought no document, and got " + status);
    }
    return member.open(notify).stream().map(Subscriber.Received::key).toList();
  }
}
