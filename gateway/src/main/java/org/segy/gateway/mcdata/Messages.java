package org.segy.gateway.mcdata;

import io.micrometer.core.instrument.Counter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.calls.FarRefusal;
import org.segy.gateway.calls.Steps;
import org.segy.gateway.hops.Hops;
import org.segy.gateway.mcdata.files.FileRelay;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RateLimits;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Chores;
import org.segy.gateway.runtime.Workers;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.sip.Exchange;
import org.segy.gateway.sip.SipEndpoint;
import org.segy.gateway.sip.SipRequest;
import org.segy.gateway.sip.SipResponse;

/**
 * Takes each MESSAGE through its crossing. It runs on the SIP loop, and leaves all slow work to
 * workers. A sender is answered only when the far peer has answered, or the message is refused.
 */
final class Messages implements AutoCloseable {
  private static final int QUEUE = 256;
  private static final int FILE_THREADS = 2;
  private static final int FILE_QUEUE = 128;

  private final DataParts parts;
  private final SipEndpoint sip;
  private final RateLimits rates;
  private final Inbound inbound;
  private final Outbound outbound;
  private final Assembler assembler;

  /**
   * One thread for each peer keeps its messages in order, so that a PCK is there before the next
   * message needs it, and keeps its flood from delaying others.
   */
  private final Map<String, Workers> lanes = new ConcurrentHashMap<>();

  /**
   * A file can take seconds, for which neither short messages nor other peers' files should wait.
   */
  private final Map<String, Workers> fileLanes = new ConcurrentHashMap<>();

  Messages(DataParts parts, SipEndpoint sip, Hops hops, FileRelay files, RateLimits rates) {
    this.parts = parts;
    this.sip = sip;
    this.rates = rates;
    this.inbound = new Inbound(parts, hops);
    this.outbound = new Outbound(parts, hops, files);
    this.assembler = new Assembler(sip.loop(), this::refuse);
  }

  void receive(Exchange exchange) {
    AuditEvent attempt = AuditEvent.of("data").from(exchange.peer());
    Boundary boundary = parts.boundary().get();
    Peer from;
    try {
      from = boundary.peer(exchange.peer());
      rates.admit(from);
    } catch (RefusedException e) {
      parts.audit().shed(attempt, e);
      exchange.respond(answer(e.reason()));
      return;
    }
    SipRequest request = exchange.request();
    AtomicReference<AuditEvent> known = new AtomicReference<>(attempt);
    new Steps(sip.loop())
        .run(
            lane(from.name()),
            () ->
                inbound.read(
                    boundary,
                    from,
                    request,
                    letter -> known.set(Arrival.describe(letter, attempt))),
            arrival -> arrived(arrival, exchange),
            refusal ->
                refuse(
                    from.name(), Objects.requireNonNull(known.get()), List.of(exchange), refusal));
  }

  private void arrived(Arrival arrival, Exchange exchange) {
    if (arrival.letter().kind() == Kind.SHORT_DATA) {
      assembler.add(
          arrival,
          exchange,
          (whole, senders) -> cross(whole.arrival(), Optional.of(whole), senders));
    } else {
      cross(arrival, Optional.empty(), List.of(exchange));
    }
  }

  private void cross(Arrival arrival, Optional<Series.Whole> shortData, List<Exchange> senders) {
    String peer = arrival.passage().from().name();
    new Steps(sip.loop())
        .run(
            arrival.letter().kind() == Kind.FILE ? fileLane(peer) : lane(peer),
            () -> outbound.write(arrival, shortData),
            dispatch -> send(arrival, dispatch, senders),
            refusal -> refuse(arrival, senders, refusal));
  }

  /**
   * The parts of a series all go at once, since the far peer too may answer only when it has all.
   */
  private void send(Arrival arrival, Outbound.Dispatch dispatch, List<Exchange> senders) {
    if (senders.stream().anyMatch(Exchange::isAnswered)) {
      refuse(
          arrival,
          senders,
          new RefusedException(Refusal.BUSY, "the sender gave up before the message could cross"));
      return;
    }
    List<SipResponse> answers = new ArrayList<>();
    for (SipRequest request : dispatch.requests()) {
      sip.send(
          arrival.passage().to().name(),
          request,
          answer -> {
            answers.add(answer);
            if (answers.size() == dispatch.requests().size()) {
              conclude(
                  arrival,
                  dispatch,
                  senders,
                  Collections.max(answers, Comparator.comparingInt(SipResponse::status)));
            }
          });
    }
  }

  private void conclude(
      Arrival arrival, Outbound.Dispatch dispatch, List<Exchange> senders, SipResponse worst) {
    Passage passage = arrival.passage();
    Counter.builder("segy.data.messages")
        .description("MCData messages that were passed on, by whether the far peer took them")
        .tags(
            "kind",
            arrival.letter().kind().label(),
            "from",
            passage.from().name(),
            "to",
            passage.to().name(),
            "outcome",
            worst.isSuccess() ? "taken" : "declined")
        .register(parts.meters())
        .increment();
    SipResponse answer =
        worst.isSuccess()
            ? SipResponse.of(worst.status() == 200 ? 200 : 202)
            : FarRefusal.relayWithoutMedia(worst);
    senders.forEach(sender -> sender.respond(answer));
    if (!worst.isSuccess()) {
      AuditEvent declined =
          arrival.describe(AuditEvent.of("data-declined")).with("status", worst.status());
      audit(passage.from().name(), declined, Refusal.BUSY, () -> parts.audit().record(declined));
    } else if (dispatch.plain()) {
      PlainDialect.receipt(arrival.letter(), worst.status(), parts.clock().instant())
          .map(
              receipt ->
                  new Arrival(
                      receipt, passage.reversed(), List.of(), Optional.empty(), Optional.empty()))
          .ifPresent(receipt -> cross(receipt, Optional.empty(), List.of()));
    }
  }

  private void refuse(Arrival arrival, List<Exchange> senders, RefusedException refusal) {
    refuse(
        arrival.passage().from().name(), arrival.describe(AuditEvent.of("data")), senders, refusal);
  }

  private void refuse(
      String peer, AuditEvent attempt, List<Exchange> senders, RefusedException refusal) {
    senders.forEach(sender -> sender.respond(answer(refusal.reason())));
    audit(peer, attempt, refusal.reason(), () -> parts.audit().refused(attempt, refusal));
  }

  /** Off the loop. A record that cannot be written is at least counted. */
  private void audit(String peer, AuditEvent event, Refusal counted, Chores.Chore record) {
    Workers.Task<Boolean> task =
        () -> {
          record.run();
          return true;
        };
    new Steps(sip.loop())
        .run(lane(peer), task, done -> {}, failure -> parts.audit().shed(event, counted));
  }

  /** A MESSAGE has no offer, so TS 24.282 answers 606 where a call would have 488. */
  private static SipResponse answer(Refusal reason) {
    SipResponse answer = SipResponse.of(reason);
    return switch (answer.status()) {
      case 488 -> new SipResponse(606, answer.headers(), Body.NONE);
      case 415 -> answer.with(Headers.of("Accept", PlainDialect.TEXT));
      default -> answer;
    };
  }

  private Workers lane(String peer) {
    return lanes.computeIfAbsent(peer, name -> new Workers("data-" + name, 1, QUEUE));
  }

  private Workers fileLane(String peer) {
    return fileLanes.computeIfAbsent(
        peer, name -> new Workers("files-" + name, FILE_THREADS, FILE_QUEUE));
  }

  @Override
  public void close() {
    lanes.values().forEach(Workers::close);
    fileLanes.values().forEach(Workers::close);
  }
}
