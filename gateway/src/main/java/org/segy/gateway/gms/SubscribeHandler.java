package org.segy.gateway.gms;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.groups.documents.XcapPath;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.hops.Hops;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RateLimits;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.HeaderValue;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.McInfo;
import org.segy.gateway.signalling.McService;
import org.segy.gateway.signalling.ResourceLists;
import org.segy.gateway.sip.Exchange;
import org.segy.gateway.sip.SipRequest;
import org.segy.gateway.sip.SipResponse;

/** Takes the SUBSCRIBEs of far members, servers and GMSs (RFC 5875). It lives on the SIP loop. */
final class SubscribeHandler {
  static final String EVENT = "xcap-diff";

  private static final int MAX_ENTRIES = 256;
  private static final int MAX_ENTRY_LENGTH = 2048;

  private final GmsParts parts;
  private final Hops hops;
  private final Notifier notifier;
  private final Offload offload;

  /** Apart from the peer's other requests, so that a wave of subscriptions refuses no call. */
  private final RateLimits rates = new RateLimits(System::nanoTime);

  private record Admitted(Reader reader, List<String> entries, Duration time) {}

  SubscribeHandler(GmsParts parts, Hops hops, Notifier notifier, Offload offload) {
    this.parts = parts;
    this.hops = hops;
    this.notifier = notifier;
    this.offload = offload;
  }

  void subscribe(Exchange exchange) {
    screen(
        exchange,
        Optional.empty(),
        admitted -> {
          Subscription subscription =
              new Subscription(
                  admitted.reader(), exchange, offload.loop(), notifier, this::refresh);
          notifier.add(subscription);
          subscription.renew(exchange, admitted.entries(), admitted.time());
        });
  }

  private void refresh(Subscription subscription, Exchange exchange) {
    if (!exchange.request().method().equals("SUBSCRIBE")) {
      exchange.respond(SipResponse.of(405).with(Headers.of("Allow", "SUBSCRIBE")));
      return;
    }
    Admitted before = new Admitted(subscription.reader(), subscription.entries(), Duration.ZERO);
    screen(
        exchange,
        Optional.of(before),
        admitted -> subscription.renew(exchange, admitted.entries(), admitted.time()));
  }

  private void screen(Exchange exchange, Optional<Admitted> before, Consumer<Admitted> then) {
    SipRequest request = exchange.request();
    if (!HeaderValue.parse(request.headers().first("Event").orElse("")).value().equals(EVENT)) {
      exchange.respond(SipResponse.of(489).with(Headers.of("Allow-Events", EVENT)));
      return;
    }
    Consumer<RefusedException> refuse =
        refusal -> {
          if (refusal.reason().kind() == Refusal.Kind.OVERLOADED) {
            parts.audit().shed(AuditEvent.of("subscribe").from(exchange.peer()), refusal.reason());
          }
          exchange.respond(SipResponse.of(refusal.reason()));
        };
    try {
      Peer peer = parts.boundary().peer(exchange.peer());
      rates.admit(peer);
      if (before.isEmpty() && notifier.count(peer.name()) >= Group.MAX_MEMBERS) {
        throw new RefusedException(Refusal.BUSY, peer + " has too many subscriptions");
      }
      offload.run(() -> admit(peer, request, before), then, refuse);
    } catch (RefusedException e) {
      refuse.accept(e);
    }
  }

  /** On a worker. */
  private Admitted admit(Peer peer, SipRequest request, Optional<Admitted> before)
      throws RefusedException {
    AuditEvent attempt = AuditEvent.of("subscribe").from(peer.name());
    try (Hop hop = hops.open(peer)) {
      List<Body> bodies = hop.open(request.body());
      Reader reader =
          before.isPresent()
              ? before.get().reader()
              : Reader.of(McInfo.find(bodies, McService.MCPTT), request.headers(), hop);
      attempt = Publisher.attempt(reader);
      List<String> listed = ResourceLists.find(bodies);
      List<String> entries =
          listed.isEmpty() && before.isPresent() ? before.get().entries() : listed;
      long most = peer.gms().maxExpires().toSeconds();
      long asked =
          HeaderValue.parse(request.headers().first("Expires").orElse("")).number().orElse(most);
      return new Admitted(
          reader, permitted(reader, peer, entries), Duration.ofSeconds(Math.min(asked, most)));
    } catch (RefusedException e) {
      parts.audit().refused(attempt, e);
      throw e;
    }
  }

  /** A client lists all its groups at once, so one that is closed to it does not bar the others. */
  private List<String> permitted(Reader reader, Peer peer, List<String> entries)
      throws RefusedException {
    if (entries.size() > MAX_ENTRIES
        || entries.stream().anyMatch(entry -> entry.length() > MAX_ENTRY_LENGTH)) {
      throw new RefusedException(
          Refusal.OVERSIZED,
          "the resource list has over " + MAX_ENTRIES + " entries, or a very long one");
    }
    Map<XcapPath, String> permitted = new LinkedHashMap<>();
    List<RefusedException> refusals = new ArrayList<>();
    for (String entry : entries) {
      Optional<XcapPath> path =
          XcapPath.parse(entry).filter(found -> found.kind() == XcapPath.Kind.KEYS);
      try {
        if (path.isPresent()) {
          FetchRules.offers(parts.state(), reader, path.get());
          permitted.putIfAbsent(path.get(), entry);
          parts
              .groups()
              .directory()
              .joined(peer.identityMap().fromPeer(path.get().group()), reader.id());
        }
      } catch (RefusedException e) {
        refusals.add(e);
      }
    }
    if (permitted.isEmpty()) {
      throw refusals.stream()
          .findFirst()
          .orElseGet(
              () ->
                  new RefusedException(
                      Refusal.UNKNOWN_GROUP, "the resource list names no GKTP document"));
    }
    refusals.stream()
        .findFirst()
        .ifPresent(refusal -> parts.audit().refused(Publisher.attempt(reader), refusal));
    return List.copyOf(permitted.values());
  }
}
