package org.segy.gateway.affiliation;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.calls.Affiliations.Seat;
import org.segy.gateway.calls.Steps;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Backoff;
import org.segy.gateway.signalling.Presence;
import org.segy.gateway.sip.SipLoop;
import org.segy.gateway.sip.SipRequest;
import org.segy.gateway.sip.SipResponse;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The affiliation that the gateway makes for one plain SIP member. It lasts while it is standing or
 * any call holds it, and has one PUBLISH under way at a time. On the loop only.
 */
final class Publication {
  private static final Logger log = LoggerFactory.getLogger(Publication.class);

  /** However long it is granted for, since a home that restarts may forget it and not say so. */
  private static final Duration LONGEST_REFRESH = Duration.ofMinutes(5);

  private static final Duration SHORTEST_REFRESH = Duration.ofSeconds(1);
  private static final int WITHDRAWALS = 4;

  private final Desk desk;
  private final Seat seat;
  private final String home;
  private final BooleanSupplier keptElsewhere;
  private final Runnable onGone;
  private final Backoff backoff = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(1));
  private final List<Runnable> waiting = new ArrayList<>();
  private SipLoop.Timer due = SipLoop.Timer.NONE;
  private Optional<String> entityTag = Optional.empty();
  private int holds;
  private int failures;
  private boolean standing;
  private boolean sending;
  private boolean everSent;

  /** What the last audit record says. */
  private volatile boolean onRecord;

  Publication(Desk desk, Seat seat, String home, BooleanSupplier keptElsewhere, Runnable onGone) {
    this.desk = desk;
    this.seat = seat;
    this.home = home;
    this.keptElsewhere = keptElsewhere;
    this.onGone = onGone;
  }

  /** Publishes again even if it stands: a call is often made anew because the home restarted. */
  Runnable hold(Runnable answered) {
    holds++;
    waiting.add(answered);
    send();
    return () -> {
      holds--;
      waiting.remove(answered);
      if (!isWanted()) {
        send();
      }
    };
  }

  void stand(boolean stands, Duration delay) {
    standing = stands;
    sendAfter(delay);
  }

  private boolean isWanted() {
    return standing || holds > 0;
  }

  private void sendAfter(Duration delay) {
    due.cancel();
    due = desk.sip().loop().after(delay, this::send);
  }

  private void send() {
    if (sending) {
      return;
    }
    due.cancel();
    boolean wanted = isWanted();
    if (!wanted && (!everSent || keptElsewhere.getAsBoolean())) {
      onGone.run();
      return;
    }
    sending = true;
    everSent = true;
    Presence presence =
        wanted ? new Presence(List.of(seat.standInClient()), Optional.empty()) : Presence.NONE;
    Publish publish = new Publish(seat, presence, wanted ? Publish.FOR_EVER : 0, entityTag);
    new Steps(desk.sip().loop())
        .run(
            desk.workers(),
            () -> prepare(publish),
            request -> desk.sip().send(home, request, response -> conclude(wanted, response)),
            refusal -> conclude(wanted, SipResponse.of(refusal.reason())));
  }

  /** A change is audited before it is sent. A refresh changes nothing. */
  private SipRequest prepare(Publish publish) throws RefusedException {
    Peer peer = desk.boundary().get().peer(home);
    SipRequest request = desk.request(publish, peer);
    if (publish.affiliates() != onRecord) {
      desk.audit().record(Desk.describe(AuditEvent.of(Desk.EVENT).to(home), publish));
      onRecord = publish.affiliates();
    }
    return request;
  }

  private void conclude(boolean affiliating, SipResponse response) {
    sending = false;
    boolean forgotten = response.status() == 412 && entityTag.isPresent();
    entityTag =
        Publish.entityTag(response.headers(), "SIP-ETag")
            .filter(tag -> affiliating && response.isSuccess());
    if (forgotten || affiliating != isWanted()) {

      send();
      return;
    }
    List.copyOf(waiting).forEach(Runnable::run);
    waiting.clear();
    if (!response.isSuccess()) {
      retry(affiliating, response.status());
    } else if (affiliating) {
      failures = 0;
      backoff.reset();
      sendAfter(refreshTime(response));
    } else {
      leave();
    }
  }

  private void retry(boolean affiliating, int status) {
    if (failures++ == 0) {
      log.warn(
          "{} answers {} for the affiliation of {} to {}",
          home,
          status,
          seat.member(),
          seat.group());
    }
    if (affiliating || failures < WITHDRAWALS) {
      sendAfter(backoff.next());
    } else {
      leave();
    }
  }

  private void leave() {
    due.cancel();
    onGone.run();
  }

  private static Duration refreshTime(SipResponse response) {
    long seconds = Publish.expires(response.headers()).orElse(Publish.FOR_EVER) / 2;
    return Duration.ofSeconds(
        Math.max(SHORTEST_REFRESH.toSeconds(), Math.min(seconds, LONGEST_REFRESH.toSeconds())));
  }
}
