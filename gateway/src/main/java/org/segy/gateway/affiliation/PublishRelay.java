package org.segy.gateway.affiliation;

import static org.segy.kms.text.Text.quote;

import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.calls.Affiliations.Seat;
import org.segy.gateway.calls.FarRefusal;
import org.segy.gateway.calls.Steps;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.groups.Groups;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RateLimits;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.policy.Service;
import org.segy.gateway.signalling.HeaderValue;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.sip.Exchange;
import org.segy.gateway.sip.SipRequest;
import org.segy.gateway.sip.SipResponse;

/** Passes a member's PUBLISH on to the group's home, or answers for a home that is plain SIP. */
final class PublishRelay {
  private final Desk desk;
  private final RateLimits rates;

  /** What is left to do on the loop. */
  @FunctionalInterface
  private interface Sequel {
    void run(Consumer<SipResponse> respond);
  }

  PublishRelay(Desk desk, RateLimits rates) {
    this.desk = desk;
    this.rates = rates;
  }

  void receive(Exchange exchange) {
    SipRequest request = exchange.request();
    String event = HeaderValue.parse(request.headers().first("Event").orElse("")).value();
    if (!event.equalsIgnoreCase(Publish.EVENT)) {
      exchange.respond(SipResponse.of(489).with(Headers.of("Allow-Events", Publish.EVENT)));
      return;
    } else if (request.body().isEmpty() && request.headers().first("SIP-If-Match").isPresent()) {
      // The gateway keeps no entity tags. This has the peer send its state in full (RFC 3903 5).
      exchange.respond(SipResponse.of(412));
      return;
    }
    Consumer<RefusedException> refuse =
        refusal -> {
          if (refusal.reason().kind() == Refusal.Kind.OVERLOADED) {
            desk.audit().shed(AuditEvent.of(Desk.EVENT).from(exchange.peer()), refusal.reason());
          }
          exchange.respond(SipResponse.of(refusal.reason()));
        };
    try {
      Peer from = desk.boundary().get().peer(exchange.peer());
      rates.admit(from);
      new Steps(desk.sip().loop())
          .run(
              desk.workers(),
              () -> cross(from, request),
              sequel -> sequel.run(exchange::respond),
              refuse);
    } catch (RefusedException e) {
      refuse.accept(e);
    }
  }

  private Sequel cross(Peer from, SipRequest request) throws RefusedException {
    AuditEvent record = AuditEvent.of(Desk.EVENT).from(from.name());
    try (Hop near = desk.hops().open(from)) {
      Publish publish = Publish.read(request, near);
      record = Desk.describe(record, publish);
      Peer home = admit(from, publish);
      boolean passesOn = !desk.hops().settings(home.name()).isPlain();
      Optional<SipRequest> onward =
          passesOn ? Optional.of(desk.request(publish, home)) : Optional.empty();
      desk.audit()
          .record(
              List.of(record.to(home.name())),
              passesOn ? nothing -> {} : Leavers.note(publish.seat(), !publish.affiliates()));
      if (publish.affiliates()) {
        desk.directory().joined(publish.seat().group(), publish.seat().member());
      }
      return onward.isPresent()
          ? passOn(home, onward.get().withHopsLeft(request.hopsLeft() - 1))
          : accept(publish);
    } catch (RefusedException e) {
      desk.audit().refused(record, e);
      throw e;
    }
  }

  /** Returns the home. A route in either direction will do, and anyone may leave. */
  private Peer admit(Peer from, Publish publish) throws RefusedException {
    Boundary boundary = desk.boundary().get();
    Seat seat = publish.seat();
    GroupRules group = desk.directory().rules(seat.group());
    if (!from.identities().contains(seat.member())) {
      throw new RefusedException(
          Refusal.UNKNOWN_CALLER, quote(seat.member()) + " does not belong to " + from);
    } else if (boundary.findRoute(group.home(), from, Service.GROUP_CALL).isEmpty()) {
      boundary.route(from, group.home(), Service.GROUP_CALL);
    }
    if (publish.affiliates()) {
      if (group.isDisabled()) {
        throw Groups.disabled(group);
      }
      group.requireMember(seat.member());
    }
    return group.home();
  }

  private Sequel passOn(Peer home, SipRequest onward) {
    return respond ->
        desk.sip().send(home.name(), onward, response -> respond.accept(relayed(response)));
  }

  private static SipResponse relayed(SipResponse response) {
    Headers headers = response.headers();
    return response.isSuccess()
        ? granted(Publish.expires(headers), Publish.entityTag(headers, "SIP-ETag"))
        : FarRefusal.relay(response).with(headers.only("Min-Expires"));
  }

  private static Sequel accept(Publish publish) {
    SipResponse accepted =
        granted(Optional.of(publish.seconds()), Optional.of(UUID.randomUUID().toString()));
    return respond -> respond.accept(accepted);
  }

  private static SipResponse granted(Optional<Long> seconds, Optional<String> entityTag) {
    return SipResponse.of(200)
        .with(seconds.map(count -> Headers.of("Expires", count.toString())).orElse(Headers.NONE))
        .with(entityTag.map(tag -> Headers.of("SIP-ETag", tag)).orElse(Headers.NONE));
  }
}
