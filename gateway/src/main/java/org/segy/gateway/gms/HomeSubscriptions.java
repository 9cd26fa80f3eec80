package org.segy.gateway.gms;

import io.micrometer.core.instrument.Gauge;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.groups.GroupDirectory;
import org.segy.gateway.groups.Rulebook;
import org.segy.gateway.sip.SipEndpoint;

/** At the pool's owner, holds one subscription for each group that an MC peer's GMS keys. */
final class HomeSubscriptions {
  private final SipEndpoint sip;
  private final NotifyReader reader;
  private final Offload offload;

  /** By group and home. Changed on the SIP loop only. */
  private final Map<List<String>, HomeSubscription> running = new ConcurrentHashMap<>();

  private @Nullable Rulebook seen;
  private List<HomeTarget> named = List.of();
  private List<HomeTarget> wanted = List.of();

  HomeSubscriptions(SipEndpoint sip, NotifyReader reader, Offload offload) {
    this.sip = sip;
    this.reader = reader;
    this.offload = offload;
    for (boolean active : List.of(true, false)) {
      Gauge.builder(
              "segy.group.home.subscriptions",
              () -> running.values().stream().filter(one -> one.isActive() == active).count())
          .description("Groups whose keys the gateway wants from a home GMS")
          .tag("state", active ? "active" : "down")
          .register(reader.parts().meters());
    }
  }

  /** Follows the rules. One thread calls it, which is not the SIP loop. */
  void reconcile() {
    GroupDirectory directory = reader.parts().groups().directory();
    Rulebook rulebook = directory.state().rulebook();
    if (rulebook != seen) {
      seen = rulebook;
      named =
          rulebook.all().stream()
              .filter(group -> reader.hops().find(group.home().name()).isPresent())
              .map(group -> HomeTarget.of(group, rulebook))
              .toList();
    }
    List<HomeTarget> targets =
        named.stream()
            .map(
                target ->
                    target.with(directory.recentMembers(target.group().id()), rulebook.boundary()))
            .filter(target -> target.isPossible() && reader.parts().pool().wasLastOwner())
            .toList();
    if (!targets.equals(wanted)) {
      wanted = targets;
      sip.loop().execute(() -> follow(targets));
    }
  }

  /** On the SIP loop. */
  void follow(List<HomeTarget> targets) {
    Set<List<String>> unwanted = new HashSet<>(running.keySet());
    for (HomeTarget target : targets) {
      List<String> name = List.of(target.group().id(), target.group().home().name());
      if (unwanted.remove(name)) {
        Objects.requireNonNull(running.get(name)).retarget(target);
      } else {
        HomeSubscription subscription = new HomeSubscription(target, sip, reader, offload);
        running.put(name, subscription);
        subscription.start();
      }
    }
    unwanted.forEach(name -> Objects.requireNonNull(running.remove(name)).stop());
  }
}
