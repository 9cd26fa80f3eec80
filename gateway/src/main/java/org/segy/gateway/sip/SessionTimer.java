package org.segy.gateway.sip;

import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import org.segy.gateway.signalling.HeaderValue;
import org.segy.gateway.signalling.Headers;

/**
 * The session timer of one dialog (RFC 4028). It always runs: if the peer will not refresh the
 * session the gateway does, since nothing else tells a silent call from a dead one.
 */
final class SessionTimer {
  static final long MIN_SECONDS = 90;

  private static final long MAX_SECONDS = 86_400;
  private static final long GRACE_SECONDS = 32;

  private final SipLoop loop;
  private final long preferred;
  private final Runnable refresh;
  private final Runnable expire;
  private long minimum = MIN_SECONDS;
  private long seconds;
  private boolean weRefresh = true;
  private SipLoop.Timer due = SipLoop.Timer.NONE;

  SessionTimer(SipLoop loop, Duration preferred, Runnable refresh, Runnable expire) {
    this.loop = loop;
    this.preferred = preferred.toSeconds();
    this.seconds = this.preferred;
    this.refresh = refresh;
    this.expire = expire;
  }

  /** Whether a request must be answered with 422. */
  static boolean isTooShort(Headers request) {
    return request.lists("Supported", "timer")
        && number(request, "Session-Expires").filter(asked -> asked < MIN_SECONDS).isPresent();
  }

  /** The headers for our INVITE or UPDATE. */
  Headers request() {
    return Headers.of("Supported", "timer")
        .with("Session-Expires", seconds + (weRefresh ? ";refresher=uac" : ";refresher=uas"))
        .with("Min-SE", Long.toString(minimum));
  }

  /** Takes a 422. True if the request is worth sending again. */
  boolean raise(Headers refusal) {
    long asked = number(refusal, "Min-SE").orElse(0L);
    if (asked <= seconds) {
      return false;
    }
    minimum = asked;
    seconds = asked;
    return true;
  }

  /** Restarts on the 2xx to our request. */
  void restartAsClient(Headers answer) {
    seconds =
        Math.max(MIN_SECONDS, Math.min(seconds, number(answer, "Session-Expires").orElse(seconds)));
    weRefresh = !refresher(answer).equals("uas");
    restart();
  }

  /** Restarts on accepting the peer's request, and gives the headers for our 2xx. */
  Headers restartAsServer(Headers request) {
    boolean supported = request.lists("Supported", "timer") || request.lists("Require", "timer");
    minimum = Math.max(minimum, number(request, "Min-SE").orElse(0L));
    seconds =
        Math.max(
            minimum, Math.min(preferred, number(request, "Session-Expires").orElse(preferred)));
    weRefresh = !(supported && refresher(request).equals("uac"));
    restart();
    Headers answer =
        Headers.of("Session-Expires", seconds + (weRefresh ? ";refresher=uas" : ";refresher=uac"));
    return supported ? answer.with("Require", "timer") : answer;
  }

  void refreshAfter(Duration delay) {
    due.cancel();
    due = loop.after(delay, refresh);
  }

  void stop() {
    due.cancel();
  }

  private void restart() {
    due.cancel();
    due =
        weRefresh
            ? loop.after(Duration.ofSeconds(seconds / 2), refresh)
            : loop.after(
                Duration.ofSeconds(seconds - Math.min(GRACE_SECONDS, seconds / 3)), expire);
  }

  private static String refresher(Headers headers) {
    return HeaderValue.parse(headers.first("Session-Expires").orElse(""))
        .parameter("refresher")
        .orElse("")
        .toLowerCase(Locale.ROOT);
  }

  private static Optional<Long> number(Headers headers, String name) {
    return HeaderValue.parse(headers.first(name).orElse("")).number().stream()
        .mapToObj(value -> Math.min(value, MAX_SECONDS))
        .findFirst();
  }
}
