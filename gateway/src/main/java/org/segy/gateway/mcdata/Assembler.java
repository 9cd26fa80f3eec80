package org.segy.gateway.mcdata;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.sip.Exchange;
import org.segy.gateway.sip.SipLoop;

/**
 * Holds the parts of split short messages, and their unanswered MESSAGEs, until each series is
 * whole or out of time. Use it on the SIP loop only.
 */
final class Assembler {
  private static final int MAX_WAITING_FROM_A_PEER = 2 * Series.MAX_PARTS;

  /** Answers every MESSAGE of a series that has failed. */
  @FunctionalInterface
  interface Refuser {
    void refuse(Arrival arrival, List<Exchange> senders, RefusedException refusal);
  }

  private record Open(Series series, List<Exchange> senders, SipLoop.Timer timer) {}

  private final SipLoop loop;
  private final Refuser refuser;
  private final Map<Series.Name, Open> open = new HashMap<>();

  Assembler(SipLoop loop, Refuser refuser) {
    this.loop = loop;
    this.refuser = refuser;
  }

  void add(Arrival arrival, Exchange sender, BiConsumer<Series.Whole, List<Exchange>> whenWhole) {
    Series.Name name = Series.Name.of(arrival);
    Open entry = open.computeIfAbsent(name, unused -> start(name, arrival));
    entry.senders.add(sender);
    try {
      Optional<Series.Whole> whole = entry.series.add(arrival);
      if (whole.isPresent()) {
        end(name, entry);
        whenWhole.accept(whole.get(), entry.senders);
      } else if (waiting(name.peer()) > MAX_WAITING_FROM_A_PEER) {
        throw new RefusedException(Refusal.BUSY, "too many parts of messages wait for the rest");
      }
    } catch (RefusedException e) {
      end(name, entry);
      refuser.refuse(arrival, entry.senders, e);
    }
  }

  private Open start(Series.Name name, Arrival arrival) {
    Series series = new Series(arrival);
    List<Exchange> senders = new ArrayList<>();
    Runnable giveUp =
        () -> {
          open.remove(name);
          refuser.refuse(arrival, senders, series.incomplete());
        };
    return new Open(
        series, senders, loop.after(arrival.passage().from().data().seriesTime(), giveUp));
  }

  private void end(Series.Name name, Open entry) {
    open.remove(name);
    entry.timer.cancel();
  }

  private int waiting(String peer) {
    return open.entrySet().stream()
        .filter(entry -> entry.getKey().peer().equals(peer))
        .mapToInt(entry -> entry.getValue().senders.size())
        .sum();
  }
}
