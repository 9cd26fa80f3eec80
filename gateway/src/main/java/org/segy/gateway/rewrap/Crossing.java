package org.segy.gateway.rewrap;

import static org.segy.kms.text.Text.quote;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.groups.Arrival;
import org.segy.gateway.groups.Groups;
import org.segy.gateway.groups.Placement;
import org.segy.gateway.groups.Rulebook;
import org.segy.gateway.keys.AuthenticMessage;
import org.segy.gateway.keys.KeyCrossings;
import org.segy.gateway.keys.KeyOpener;
import org.segy.gateway.keys.KeyWrapper;
import org.segy.gateway.keys.Parcel;
import org.segy.gateway.keys.Recipient;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.policy.Route;
import org.segy.gateway.policy.Service;
import org.segy.gateway.store.Store;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.OpenedMessage;

/** One message on its way across, and the facts that are known so far for its audit records. */
final class Crossing {
  /** A large fan-out is recorded in pieces, so that a call's record need not wait for all of it. */
  private static final int RECORDS_AT_ONCE = 1000;

  /** What all crossings share. */
  record Parts(
      Groups groups,
      KeyOpener opener,
      KeyWrapper wrapper,
      AuditLog audit,
      Clock clock,
      MeterRegistry meters) {}

  private final Parts parts;
  private final RewrapRequest request;
  private final Placement placement;
  private final IntConsumer progress;
  private AuditEvent known;

  Crossing(Parts parts, RewrapRequest request, Placement placement, IntConsumer progress) {
    this.parts = parts;
    this.request = request;
    this.placement = placement;
    this.progress = progress;
    this.known = attemptBy(request.claims().peer());
  }

  static AuditEvent attemptBy(Optional<Peer> sender) {
    AuditEvent attempt = AuditEvent.of("rewrap");
    return sender.map(peer -> attempt.from(peer.name())).orElse(attempt);
  }

  /** Audits its own refusal. */
  Rewrapped carry(byte[] octets) throws RefusedException {
    try {
      IMessage message = KeyOpener.parse(octets);
      known = known.with("key_type", message.keyType()).with("csb_id", message.csbId());
      boolean isPck =
          serviceOf(message.keyType()) == Service.PRIVATE_CALL && placement.element().isEmpty();
      Rulebook rulebook = parts.groups().rules().current();
      AuthenticMessage authentic =
          parts.opener().authenticate(message, request.claims(), rulebook.boundary());
      known =
          known
              .from(authentic.from().name())
              .with("initiator", authentic.initiator())
              .with("responder", authentic.responder());
      return isPck ? carryPck(authentic, rulebook.boundary()) : carryGroupKey(authentic, rulebook);
    } catch (RefusedException e) {
      parts.audit().refused(known, placement.named(e));
      throw placement.named(e);
    }
  }

  private Rewrapped carryPck(AuthenticMessage authentic, Boundary boundary)
      throws RefusedException {
    if (!request.to().stream().allMatch(authentic.responder()::equals)) {
      throw new RefusedException(
          Refusal.NOT_ENTITLED, "a PCK goes only to its responder " + quote(authentic.responder()));
    }
    List<Recipient> callee = recipients(authentic, Service.PRIVATE_CALL, boundary);
    try (OpenedMessage opened = parts.opener().open(authentic)) {
      Parcel parcel =
          new Parcel(
              opened.key(), opened.parameters(), authentic.initiator(), parts.clock().instant());
      known =
          known
              .with("key_id", opened.key().id())
              .with("status", isRevocation(parcel) ? "revoked" : "usable");
      return deliver(authentic.from(), parcel, callee, parts.opener().useOnce(authentic));
    }
  }

  private Rewrapped carryGroupKey(AuthenticMessage authentic, Rulebook rulebook)
      throws RefusedException {
    try (Arrival arrival = parts.groups().intake().open(authentic, placement, rulebook)) {
      known = arrival.describedIn(known);
      Parcel parcel =
          new Parcel(
              arrival.key(),
              Optional.of(arrival.parameters()),
              authentic.initiator(),
              parts.clock().instant());
      if (isRevocation(parcel)) {
        // It counts here at once, even if it can then be passed to nobody.
        parts.audit().record(List.of(known), arrival.change());
      }
      List<Recipient> recipients = recipients(authentic, Service.GROUP_KEY, rulebook.boundary());
      for (Recipient recipient : recipients) {
        arrival.requireEntitled(recipient.id(), rulebook);
      }
      return deliver(authentic.from(), parcel, recipients, arrival.change());
    }
  }

  private List<Recipient> recipients(AuthenticMessage authentic, Service service, Boundary boundary)
      throws RefusedException {
    if (request.to().size() > Group.MAX_MEMBERS) {
      throw new RefusedException(
          Refusal.OVERSIZED, "a key goes to at most " + Group.MAX_MEMBERS + " recipients");
    }
    List<String> ids = request.to().isEmpty() ? List.of(authentic.responder()) : request.to();
    List<Recipient> recipients = new ArrayList<>();
    // A document has one GKTP of each id.
    for (String id : placement.element().isPresent() ? new LinkedHashSet<>(ids) : ids) {
      Peer to = boundary.farOwner(id, authentic.from());
      requireSharedKeys(boundary.route(authentic.from(), to, service), to);
      recipients.add(new Recipient(id, to));
    }
    return recipients;
  }

  private Rewrapped deliver(Peer from, Parcel parcel, List<Recipient> to, Store.Change change)
      throws RefusedException {
    List<byte[]> messages = parts.wrapper().wrapAll(parcel, to, progress);
    for (int start = 0; start < to.size(); start += RECORDS_AT_ONCE) {
      List<Recipient> some = to.subList(start, Math.min(to.size(), start + RECORDS_AT_ONCE));
      // With each piece, so that a revocation which comes meanwhile still stops the key.
      parts
          .audit()
          .record(
              some.stream().map(r -> known.to(r.peer().name()).with("recipient", r.id())).toList(),
              start == 0 || parcel.key().type() != KeyType.PCK ? change : transaction -> {});
    }
    to.stream()
        .collect(Collectors.groupingBy(r -> r.peer().name(), Collectors.counting()))
        .forEach(
            (peer, count) ->
                KeyCrossings.counter(parts.meters(), parcel.key().type(), from.name(), peer)
                    .increment(count.doubleValue()));
    return new Rewrapped(from, parcel.key().id(), isRevocation(parcel), to, messages);
  }

  private static boolean isRevocation(Parcel parcel) {
    return parcel.parameters().filter(given -> !given.usable()).isPresent();
  }

  private static Service serviceOf(KeyType type) throws RefusedException {
    return switch (type) {
      case PCK -> Service.PRIVATE_CALL;
      case GMK, MKFC -> Service.GROUP_KEY;
      default ->
          throw new RefusedException(
              Refusal.UNSUPPORTED, "a " + type + " stays inside its system, and never crosses");
    };
  }

  private static void requireSharedKeys(Route route, Peer to) throws RefusedException {
    if (!to.usesMikeySakke()) {
      throw new RefusedException(
          Refusal.KEYS_NOT_SHARED, to + " is a legacy peer, and is never given MC keys");
    } else if (route.keys() == Route.Keys.SEPARATE) {
      throw new RefusedException(
          Refusal.KEYS_NOT_SHARED,
          "the route from " + route.from() + " to " + to + " has \"keys: separate\"");
    }
  }
}
