package org.segy.gateway.gms;

import static org.segy.kms.text.Text.quote;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.HeaderValue;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.McService;
import org.segy.gateway.sip.Dialog;
import org.segy.gateway.sip.Exchange;
import org.segy.gateway.sip.SipEndpoint;
import org.segy.gateway.sip.SipLoop;
import org.segy.gateway.sip.SipRequest;
import org.segy.gateway.sip.SipResponse;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one subscription at a home GMS alive, whatever happens to it. It lives on the SIP loop. */
final class HomeSubscription {
  private static final Logger log = LoggerFactory.getLogger(HomeSubscription.class);
  private static final long USUAL_SECONDS = 3600;
  private static final long MOST_SECONDS = 86_400;
  private static final int MAX_UNREAD = 16;

  /** Timer N of RFC 6665 4.1.2.4. */
  private static final Duration FIRST_NOTIFY = Duration.ofSeconds(32);

  /** A subscription that ends sooner than this does not reset the back-off. */
  private static final Duration STEADY = Duration.ofSeconds(30);

  private final SipEndpoint sip;
  private final NotifyReader reader;
  private final Offload offload;
  private final Retry pauses = new Retry();

  private HomeTarget target;
  private @Nullable Attempt attempt;
  private SipLoop.Timer retry = SipLoop.Timer.NONE;
  private long seconds = USUAL_SECONDS;
  private int refusals;
  private volatile boolean active;

  HomeSubscription(HomeTarget target, SipEndpoint sip, NotifyReader reader, Offload offload) {
    this.target = target;
    this.sip = sip;
    this.reader = reader;
    this.offload = offload;
  }

  /** Safe on any thread. */
  boolean isActive() {
    return active;
  }

  void start() {
    String standIn = target.standIns().get(refusals % target.standIns().size());
    try (Hop hop = reader.hops().open(target.group().home())) {
      attempt = new Attempt(standIn, target.subscribe(standIn, hop, seconds, true));
    } catch (RefusedException e) {
      tryLater(e.getMessage(), Duration.ZERO);
    }
  }

  void retarget(HomeTarget next) {
    boolean sameRequest =
        next.group().home().gms().equals(target.group().home().gms())
            && next.group().settings().definition().equals(target.group().settings().definition());
    target = next;
    if (attempt != null && (!sameRequest || !next.allows(attempt.standIn))) {
      stop();
      start();
    }
  }

  void stop() {
    retry.cancel();
    if (attempt != null) {
      attempt.unsubscribe();
    }
  }

  private void tryLater(String cause, Duration atLeast) {
    Duration pause = Collections.max(List.of(pauses.fail(), atLeast));
    log.warn(
        "no subscription to {} at {}: {}; trying again in {} ms",
        target.group().id(),
        target.group().home(),
        cause,
        pause.toMillis());
    retry = sip.loop().after(pause, this::start);
  }

  private static long number(Optional<String> text, long ifAbsent) {
    return Math.min(MOST_SECONDS, HeaderValue.parse(text.orElse("")).number().orElse(ifAbsent));
  }

  /** A GMS may ask for a pause, but not for so long that a group goes without its keys. */
  private static Duration retryAfter(Optional<String> text) {
    return Duration.ofSeconds(Math.min(300, number(text, 0)));
  }

  /** One dialog. */
  private final class Attempt {
    private final String standIn;
    private final String peer = target.group().home().name();
    private final long began = System.nanoTime();
    private final Dialog dialog;
    private final SipLoop.Timer silence;
    private SipLoop.Timer refresh = SipLoop.Timer.NONE;
    private int unread;
    private boolean hasStored;

    Attempt(String standIn, SipRequest request) {
      this.standIn = standIn;
      this.dialog =
          sip.subscribe(
              peer, request, McService.MCPTT.featureTags(), this::notified, this::answered);
      this.silence = sip.loop().after(FIRST_NOTIFY, () -> fail("no NOTIFY came", Duration.ZERO));
      dialog.onDoubt(() -> fail("it has stopped answering", Duration.ZERO));
    }

    private void answered(SipResponse response) {
      Headers headers = response.headers();
      if (attempt != this) {
        return;
      } else if (response.isSuccess()) {
        refreshWithin(number(headers.first("Expires"), seconds));
        return;
      } else if (response.status() == 423) {
        seconds = Math.max(seconds, number(headers.first("Min-Expires"), 2 * seconds));
      } else if (response.status() == 403 || response.status() == 404) {
        nextStandIn();
      }
      fail("it answered " + response.status(), retryAfter(headers.first("Retry-After")));
    }

    private void notified(Exchange exchange) {
      SipRequest notify = exchange.request();
      if (!notify.method().equals("NOTIFY")) {
        exchange.respond(SipResponse.of(405).with(Headers.of("Allow", "NOTIFY")));
        return;
      }
      HeaderValue state =
          HeaderValue.parse(notify.headers().first("Subscription-State").orElse("active"));
      store(exchange);
      if (attempt != this) {
        return;
      } else if (state.value().equalsIgnoreCase("terminated")) {
        String reason = state.parameter("reason").orElse("");
        if (reason.equalsIgnoreCase("rejected")) {
          nextStandIn();
        }
        fail(
            "it ended the subscription " + quote(reason),
            retryAfter(state.parameter("retry-after")));
      } else {
        silence.cancel();
        active = state.value().equalsIgnoreCase("active");
        state
            .parameter("expires")
            .ifPresent(left -> refreshWithin(number(Optional.of(left), seconds)));
      }
    }

    /** What could not be stored for a passing reason comes again with a new subscription. */
    private void store(Exchange exchange) {
      Consumer<RefusedException> failed =
          refusal -> {
            exchange.respond(SipResponse.of(refusal.reason()));
            if (attempt == this) {
              if (hasStored) {
                pauses.succeed(); // Or each short outage of ours would lengthen the pause for good.
              }
              unsubscribe();
              tryLater(refusal.getMessage(), Duration.ZERO);
            }
          };
      if (unread == MAX_UNREAD) {
        failed.accept(
            new RefusedException(Refusal.BUSY, "its NOTIFYs come faster than they can be read"));
        return;
      }
      unread++;
      offload.run(
          () -> reader.read(peer, standIn, exchange.request().body()),
          response -> {
            unread--;
            hasStored = true;
            exchange.respond(response);
          },
          failed);
    }

    private void nextStandIn() {
      refusals = (refusals + 1) % target.standIns().size();
    }

    private void refreshWithin(long granted) {
      refresh.cancel();
      refresh =
          sip.loop()
              .after(
                  Duration.ofMillis(Math.max(500, granted * 500)),
                  () -> send(seconds, this::answered));
    }

    private void send(long expires, Consumer<SipResponse> outcome) {
      try (Hop hop = reader.hops().open(target.group().home())) {
        SipRequest request = target.subscribe(standIn, hop, expires, false);
        dialog.send("SUBSCRIBE", request.headers(), request.body(), outcome);
      } catch (RefusedException e) {
        outcome.accept(SipResponse.of(e.reason()));
      }
    }

    void unsubscribe() {
      if (active) {
        send(0, response -> {});
      }
      close();
    }

    private void fail(String cause, Duration atLeast) {
      if (attempt == this) {
        if (active && System.nanoTime() - began > STEADY.toNanos()) {
          pauses.succeed();
        }
        close();
        tryLater(cause, atLeast);
      }
    }

    private void close() {
      attempt = null;
      active = false;
      silence.cancel();
      refresh.cancel();
      dialog.close();
    }
  }
}
