package org.segy.gateway.keys;

import static org.segy.kms.text.Text.quote;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.policy.Route;
import org.segy.gateway.policy.Service;
import org.segy.gateway.store.Store;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.mikeysakke.mikey.OpenedMessage;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries one key across the boundary: authenticate, check policy, open, wrap, audit. Key, key ID
 * and RAND are kept, so both sides derive the same media keys.
 */
public final class Rewrapper {
  private static final Logger log = LoggerFactory.getLogger(Rewrapper.class);
  private static final String EVENT = "rewrap";

  private final Supplier<Boundary> boundaries;
  private final KeyOpener opener;
  private final KeyWrapper wrapper;
  private final AuditLog audit;
  private final Clock clock;
  private final MeterRegistry meters;
  private final Timer timer;

  public Rewrapper(
      Supplier<Boundary> boundaries,
      KeyOpener opener,
      KeyWrapper wrapper,
      AuditLog audit,
      Clock clock,
      MeterRegistry meters) {
    this.boundaries = boundaries;
    this.opener = opener;
    this.wrapper = wrapper;
    this.audit = audit;
    this.clock = clock;
    this.meters = meters;
    this.timer =
        Timer.builder("segy.rewrap")
            .description("Time to carry a key across, to all of its recipients")
            .publishPercentileHistogram()
            .minimumExpectedValue(Duration.ofMillis(5))
            .maximumExpectedValue(Duration.ofSeconds(10))
            .register(meters);
  }

  /**
   * Blocks until every message is made and audited. If one recipient is refused, all are.
   *
   * @param progress told, from any thread, how many more messages are done
   */
  public Rewrapped rewrap(byte[] message, RewrapRequest request, IntConsumer progress)
      throws RefusedException {
    Timer.Sample sample = Timer.start(meters);
    Crossing crossing = new Crossing(request, progress);
    try {
      Rewrapped result = crossing.carry(KeyOpener.parse(message));
      sample.stop(timer);
      return result;
    } catch (RefusedException e) {
      audit.refused(crossing.known, e);
      throw e;
    }
  }

  /** Audits a request that was refused before a message could be read from it. */
  public RefusedException unreadable(Optional<Peer> sender, RefusedException refusal) {
    audit.refused(attemptBy(sender), refusal);
    return refusal;
  }

  private static AuditEvent attemptBy(Optional<Peer> sender) {
    AuditEvent attempt = AuditEvent.of(EVENT);
    return sender.map(peer -> attempt.from(peer.name())).orElse(attempt);
  }

  /** One request, and the facts that are known so far for its audit records. */
  private final class Crossing {
    private final Boundary boundary = boundaries.get();
    private final RewrapRequest request;
    private final IntConsumer progress;
    private AuditEvent known;

    Crossing(RewrapRequest request, IntConsumer progress) {
      this.request = request;
      this.progress = progress;
      this.known = attemptBy(request.claims().peer());
    }

    Rewrapped carry(IMessage message) throws RefusedException {
      known = known.with("key_type", message.keyType()).with("csb_id", message.csbId());
      Service service = serviceOf(message.keyType());
      AuthenticMessage authentic = opener.authenticate(message, request.claims(), boundary);
      known =
          known
              .from(authentic.from().name())
              .with("initiator", authentic.initiator())
              .with("responder", authentic.responder());
      return service == Service.GROUP_KEY ? carryGroupKey(authentic) : carryPck(authentic);
    }

    private Rewrapped carryPck(AuthenticMessage authentic) throws RefusedException {
      if (!request.to().stream().allMatch(authentic.responder()::equals)) {
        throw new RefusedException(
            Refusal.NOT_ENTITLED,
            "a PCK goes only to its responder " + quote(authentic.responder()));
      }
      List<Recipient> callee = recipients(authentic, Service.PRIVATE_CALL);
      try (OpenedMessage opened = opener.open(authentic)) {
        Parcel parcel =
            new Parcel(opened.key(), opened.parameters(), authentic.initiator(), clock.instant());
        return deliver(authentic.from(), parcel, callee, opener.useOnce(authentic));
      }
    }

    private Rewrapped carryGroupKey(AuthenticMessage authentic) throws RefusedException {
      GroupKeyRules.requireGroupServer(authentic);
      Peer from = authentic.from();
      List<Recipient> recipients = recipients(authentic, Service.GROUP_KEY);
      try (OpenedMessage opened = opener.open(authentic)) {
        KeyParameters given = opened.parameters().orElse(KeyParameters.of(opened.key().type()));
        List<Group> groups = GroupKeyRules.groups(boundary, from, given.groups(), request.group());
        List<String> groupIds = groups.stream().map(Group::id).toList();
        known = known.with("groups", String.join(" ", groupIds));
        for (Recipient recipient : recipients) {
          GroupKeyRules.requireMember(recipient, groups);
        }
        checkGatewayBit(from, opened.key().id(), given);
        Optional<KeyParameters> parameters = Optional.of(given.withGroups(groupIds));
        Parcel parcel =
            new Parcel(opened.key(), parameters, authentic.initiator(), clock.instant());
        return deliver(from, parcel, recipients, transaction -> {});
      }
    }

    private List<Recipient> recipients(AuthenticMessage authentic, Service service)
        throws RefusedException {
      if (request.to().size() > Group.MAX_MEMBERS) {
        throw new RefusedException(
            Refusal.OVERSIZED, "a key goes to at most " + Group.MAX_MEMBERS + " recipients");
      }
      List<Recipient> recipients = new ArrayList<>();
      for (String id : request.to().isEmpty() ? List.of(authentic.responder()) : request.to()) {
        Peer to = boundary.farOwner(id, authentic.from());
        requireSharedKeys(boundary.route(authentic.from(), to, service), to);
        recipients.add(new Recipient(id, to));
      }
      return recipients;
    }

    /** Without the bit, the issuer's own members were not told that a gateway holds their key. */
    private void checkGatewayBit(Peer from, KeyId id, KeyParameters given) throws RefusedException {
      if (given.sharedWithGateway()) {
        return;
      }
      String alarm = "%s %s from %s lacks the Security Gateway bit".formatted(id.type(), id, from);
      counter("segy.gateway.bit.missing", "Group keys that came without it", "peer", from.name());
      if (from.keying().requireGatewayBit() && given.usable()) {
        throw new RefusedException(Refusal.GATEWAY_BIT_MISSING, alarm);
      }
      log.warn("{}, so that peer's users have not been warned", alarm);
      known = known.with("alarm", Refusal.GATEWAY_BIT_MISSING.label());
    }

    private Rewrapped deliver(Peer from, Parcel parcel, List<Recipient> to, Store.Change change)
        throws RefusedException {
      KeyId id = parcel.key().id();
      boolean revoked = parcel.parameters().filter(given -> !given.usable()).isPresent();
      known = known.with("key_id", id).with("status", revoked ? "revoked" : "usable");
      List<byte[]> messages = wrapper.wrapAll(parcel, to, progress);
      audit.record(
          to.stream().map(r -> known.to(r.peer().name()).with("recipient", r.id())).toList(),
          change);
      for (Recipient recipient : to) {
        counter(
            "segy.key.crossings",
            "Keys re-encrypted, counted for each recipient",
            "type",
            id.type().name(),
            "from",
            from.name(),
            "to",
            recipient.peer().name());
      }
      return new Rewrapped(id, revoked, to, messages);
    }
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

  private void counter(String name, String description, String... tags) {
    Counter.builder(name).description(description).tags(tags).register(meters).increment();
  }
}
