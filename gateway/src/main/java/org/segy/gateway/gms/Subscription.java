package org.segy.gateway.gms;

import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.segy.gateway.gms.Item.Version;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.McService;
import org.segy.gateway.sip.Dialog;
import org.segy.gateway.sip.Exchange;
import org.segy.gateway.sip.SipLoop;
import org.segy.gateway.sip.SipResponse;

/** A far reader's subscription to GKTP documents (RFC 6665 4.2). It lives on the SIP loop. */
final class Subscription {
  /** RFC 6665 4.2.2. After any other failure the reader still thinks that it is subscribed. */
  private static final Set<Integer> GONE =
      Set.of(404, 405, 410, 416, 480, 481, 482, 483, 484, 485, 489, 501, 604);

  private static final Set<Integer> WORTH_REPEATING = Set.of(408, 500, 503, 504);

  private final Reader reader;
  private final String event;
  private final SipLoop loop;
  private final Notifier notifier;
  private final Dialog dialog;
  private final Retry pauses = new Retry();
  private final Set<String> owed = new HashSet<>();

  private Map<String, Set<Version>> told = Map.of();
  private SipLoop.Timer expiry = SipLoop.Timer.NONE;
  private long expiresAt;
  private boolean last;
  private boolean recorded;
  private boolean ended;

  /** Takes over a SUBSCRIBE, which {@link #renew} then answers. */
  Subscription(
      Reader reader,
      Exchange first,
      SipLoop loop,
      Notifier notifier,
      BiConsumer<Subscription, Exchange> refreshes) {
    this.reader = reader;
    this.event = first.request().headers().first("Event").orElseThrow();
    this.loop = loop;
    this.notifier = notifier;
    this.dialog =
        first.acceptDialog(
            McService.MCPTT.featureTags(), exchange -> refreshes.accept(this, exchange));
  }

  Reader reader() {
    return reader;
  }

  List<String> entries() {
    return List.copyOf(told.keySet());
  }

  /** Answers a SUBSCRIBE, and owes the reader the whole state. A time of zero is a last fetch. */
  void renew(Exchange subscribe, List<String> entries, Duration time) {
    if (ended) {
      subscribe.respond(SipResponse.of(481));
      return;
    }
    subscribe.respond(
        SipResponse.of(200).with(Headers.of("Expires", Long.toString(time.toSeconds()))));
    Map<String, Set<Version>> kept = new LinkedHashMap<>();
    entries.forEach(entry -> kept.put(entry, told.getOrDefault(entry, Set.of())));
    told = kept;
    owed.addAll(entries);
    last = time.isZero();
    if (!last) {
      notifier.ledger().keep(dialog, event, time);
      recorded = true;
    }
    expiresAt = System.nanoTime() + time.toNanos();
    expiry.cancel();
    expiry = loop.after(last ? Duration.ofSeconds(30) : time, () -> end("timeout"));
    notifier.queue(this, true);
  }

  Publisher.Order order() {
    Publisher.Order order = new Publisher.Order(reader, told, Set.copyOf(owed), last);
    owed.clear();
    return order;
  }

  /** Takes back an order that was not carried out. */
  void restore(Publisher.Order order) {
    owed.addAll(order.owed());
  }

  /** Sends what an order has yielded, and says when the subscription is free for the next. */
  void deliver(Publisher.Order order, Publisher.Notice notice, Runnable free) {
    boolean superseded = !order.told().keySet().equals(told.keySet());
    if (!superseded && notice.told().isEmpty()) {
      end("rejected");
    } else if (order.last() && !superseded) {
      finish("timeout", notice.body());
    } else if (!superseded && !ended && !notice.body().isEmpty()) {
      long seconds = Math.max(1, Duration.ofNanos(expiresAt - System.nanoTime()).toSeconds());
      notify(
          "active;expires=" + seconds,
          notice.body(),
          response -> {
            answered(order, notice, response);
            free.run();
          });
      return;
    } else if (!superseded) {
      told = notice.told();
    }
    free.run();
  }

  private void answered(Publisher.Order order, Publisher.Notice notice, SipResponse response) {
    if (GONE.contains(response.status())) {
      forget();
    } else if (WORTH_REPEATING.contains(response.status())) {
      restore(order);
      loop.after(pauses.fail(), () -> notifier.queue(this, false));
    } else {
      if (!response.isSuccess()) {
        notifier.declined(reader, response);
      }
      pauses.succeed();
      if (order.told().keySet().equals(told.keySet())) {
        told = notice.told();
      }
      if (owed.addAll(notice.postponed())) {
        notifier.queue(this, false);
      }
    }
  }

  /** Ends it with a reason of RFC 6665 4.1.3. */
  void end(String reason) {
    finish(reason, Body.NONE);
  }

  private void finish(String reason, Body body) {
    if (!ended) {
      notify("terminated;reason=" + reason, body, response -> {});
      forget();
    }
  }

  private void forget() {
    if (!ended) {
      ended = true;
      expiry.cancel();
      dialog.close();
      notifier.remove(this);
      if (recorded) {
        notifier.ledger().strike(dialog.id());
      }
    }
  }

  private void notify(String state, Body body, Consumer<SipResponse> outcome) {
    dialog.send(
        "NOTIFY", Headers.of("Event", event).with("Subscription-State", state), body, outcome);
  }
}
