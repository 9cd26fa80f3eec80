package org.segy.gateway.keys;

import java.time.Duration;
import java.time.Instant;
import java.util.stream.Stream;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.Quirks;

/** Judges a message's timestamp, which both dates it and selects its key periods. */
record Freshness(Duration clockWindow) {
  /** RFC 6509 3.3 has a period's keys in use from two days before it starts. */
  private static final Duration EARLY_KEYS = Duration.ofDays(2);

  void check(IMessage message, Instant now, KeyPeriod theirs, KeyPeriod ours)
      throws RefusedException {
    Instant time = message.time();
    if (Duration.between(time, now).abs().compareTo(clockWindow) <= 0) {
      return;
    }
    // A group key may have lain in a document, or have been wrapped ahead of a period change.
    boolean forNextPeriod =
        time.isBefore(now.plus(EARLY_KEYS))
            && Stream.of(theirs, ours).anyMatch(kms -> kms.numberAt(time) > kms.numberAt(now));
    if (message.keyType().servesGroups() && (time.isBefore(now) || forNextPeriod)) {
      return;
    }
    throw new RefusedException(
        Refusal.BAD_TIMESTAMP,
        "the message is dated %s, %d s %s the gateway's clock; the window is %d s"
            .formatted(
                time,
                Duration.between(time, now).abs().toSeconds(),
                time.isBefore(now) ? "behind" : "ahead of",
                clockWindow.toSeconds()));
  }

  /**
   * Just around a change of period, a sender may read its clock once to choose keys and again for
   * the timestamp, or not yet hold the new keys. There, every peer gets one period of skew.
   */
  Quirks lenientAtPeriodChange(Quirks quirks, IMessage message, KeyPeriod period) {
    Instant time = message.time();
    boolean atChange =
        period.numberAt(time.minus(clockWindow)) != period.numberAt(time.plus(clockWindow));
    return atChange && quirks.periodSkew() == 0 ? quirks.withPeriodSkew(1) : quirks;
  }

  /** Long after the window has closed, so that a clock that is set back opens no gap. */
  Instant rememberUntil(IMessage message) {
    return message.time().plus(clockWindow).plus(Duration.ofDays(1));
  }
}
