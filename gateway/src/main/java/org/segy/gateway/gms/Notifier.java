package org.segy.gateway.gms;

import io.micrometer.core.instrument.Gauge;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.groups.GroupState;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.sip.SipResponse;
import org.segy.kms.text.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sees that every subscription hears of every change. Groups take turns, so a small one does not
 * wait for the fan-out of a large one. It lives on the SIP loop.
 */
final class Notifier {
  private static final Logger log = LoggerFactory.getLogger(Notifier.class);
  private static final Duration TICK = Duration.ofMillis(100);
  private static final Duration AFTER_OUTAGE = Duration.ofSeconds(1);

  /** One run of the wrapper, which shares an inversion among its recipients. */
  private static final int BATCH = 32;

  /** How many of a peer's NOTIFYs may be in the making or unanswered. */
  private static final int WINDOW = 256;

  private final GmsParts parts;
  private final Publisher publisher;
  private final SubscriberLedger ledger;
  private final Offload offload;
  private final int lanes;
  private final Map<String, Set<Subscription>> byPeer = new ConcurrentHashMap<>();
  private final Map<Topic, Set<Subscription>> waiting = new LinkedHashMap<>();
  private final Map<String, Set<Subscription>> busy = new HashMap<>();
  private final Set<Subscription> again = new HashSet<>();
  private final Set<String> paused = new HashSet<>();

  private @Nullable GroupState seen;
  private List<List<Long>> periodsSeen = List.of();
  private int running;

  /** Those who have just asked form a queue of their own. */
  private record Topic(String peer, List<String> entries, boolean asked) {}

  Notifier(
      GmsParts parts, Publisher publisher, SubscriberLedger ledger, Offload offload, int lanes) {
    this.parts = parts;
    this.publisher = publisher;
    this.ledger = ledger;
    this.offload = offload;
    this.lanes = lanes;
  }

  SubscriberLedger ledger() {
    return ledger;
  }

  /** Safe on any thread. */
  int count(String peer) {
    return byPeer.getOrDefault(peer, Set.of()).size();
  }

  void add(Subscription subscription) {
    byPeer.computeIfAbsent(subscription.reader().peer(), this::register).add(subscription);
  }

  private Set<Subscription> register(String peer) {
    Gauge.builder("segy.group.subscribers", () -> count(peer))
        .description("Subscriptions to group keys that the gateway serves")
        .tag("peer", peer)
        .register(parts.meters());
    return ConcurrentHashMap.newKeySet();
  }

  void remove(Subscription subscription) {
    byPeer.getOrDefault(subscription.reader().peer(), new HashSet<>()).remove(subscription);
  }

  /** Looks for changes now, and from then on. */
  void watch() {
    offload.loop().after(TICK, this::watch);
    GroupState state = parts.state();
    Instant now = parts.clock().instant();
    List<List<Long>> periods =
        state.rulebook().boundary().peers().stream()
            .flatMap(peer -> KeyPeriods.datings(parts.ownKms(), peer, now).stream())
            .map(KeyPeriods.Dating::numbers)
            .toList();
    if (state != seen || !periods.equals(periodsSeen)) {
      seen = state;
      periodsSeen = periods;
      all().forEach(subscription -> enqueue(subscription, false));
      pump();
    }
  }

  void queue(Subscription subscription, boolean asked) {
    enqueue(subscription, asked);
    pump();
  }

  /** A reader's MIKEY error is unsigned, so it is only recorded. */
  void declined(Reader reader, SipResponse response) {
    String errors = MikeyErrors.describe(response.body());
    log.warn(
        "{} of {} answered its keys with {}{}",
        Text.printable(reader.id()),
        reader.peer(),
        response.status(),
        errors);
    parts.audit().shed(AuditEvent.of("group-key-sent").from(reader.peer()), Refusal.KEY_DECLINED);
  }

  /** Asks every reader to come back, unless another node is there to recall them at its pace. */
  void stop() {
    if (!parts.pool().hasStandby()) {
      all().forEach(subscription -> subscription.end("probation;retry-after=5"));
    }
  }

  private List<Subscription> all() {
    return byPeer.values().stream().flatMap(Set::stream).toList();
  }

  private void enqueue(Subscription subscription, boolean asked) {
    String peer = subscription.reader().peer();
    if (busy(peer).contains(subscription)) {
      again.add(subscription);
    } else {
      waiting
          .computeIfAbsent(
              new Topic(peer, subscription.entries(), asked), topic -> new LinkedHashSet<>())
          .add(subscription);
    }
  }

  private void pump() {
    while (running < lanes) {
      Optional<Topic> next =
          waiting.keySet().stream()
              .filter(
                  topic ->
                      !paused.contains(topic.peer()) && busy(topic.peer()).size() <= WINDOW - BATCH)
              .findFirst();
      if (next.isEmpty()) {
        return;
      }
      List<Subscription> batch = take(next.get());
      if (!batch.isEmpty()) {
        publish(next.get().peer(), batch);
      }
    }
  }

  /** Takes a batch, and sends the rest of its topic to the back. */
  private List<Subscription> take(Topic topic) {
    Set<Subscription> queue = Objects.requireNonNull(waiting.remove(topic));
    List<Subscription> batch = new ArrayList<>();
    for (Iterator<Subscription> each = queue.iterator();
        each.hasNext() && batch.size() < BATCH;
        each.remove()) {
      Subscription subscription = each.next();
      if (!byPeer.getOrDefault(topic.peer(), Set.of()).contains(subscription)) {
        continue; // It has ended while it waited.
      }
      if (busy(topic.peer()).add(subscription)) {
        batch.add(subscription);
      } else {
        again.add(subscription);
      }
    }
    if (!queue.isEmpty()) {
      waiting.put(topic, queue);
    }
    return batch;
  }

  private void publish(String peer, List<Subscription> batch) {
    List<Publisher.Order> orders = batch.stream().map(Subscription::order).toList();
    running++;
    offload.run(
        () -> publisher.publish(orders),
        notices -> {
          for (int i = 0; i < batch.size(); i++) {
            Subscription subscription = batch.get(i);
            subscription.deliver(orders.get(i), notices.get(i), () -> release(subscription));
          }
          running--;
          pump();
        },
        outage -> {
          pause(peer, outage);
          for (int i = 0; i < batch.size(); i++) {
            batch.get(i).restore(orders.get(i));
            again.add(batch.get(i));
            release(batch.get(i));
          }
          running--;
          pump();
        });
  }

  private void pause(String peer, RefusedException outage) {
    if (paused.add(peer)) {
      log.warn("group keys for {} must wait: {}", peer, outage.getMessage());
      offload
          .loop()
          .after(
              AFTER_OUTAGE,
              () -> {
                paused.remove(peer);
                pump();
              });
    }
  }

  private void release(Subscription subscription) {
    busy(subscription.reader().peer()).remove(subscription);
    if (again.remove(subscription)) {
      enqueue(subscription, false);
    }
    pump();
  }

  private Set<Subscription> busy(String peer) {
    return busy.computeIfAbsent(peer, name -> new HashSet<>());
  }
}
