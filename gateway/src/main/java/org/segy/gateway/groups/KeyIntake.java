package org.segy.gateway.groups;

import io.micrometer.core.instrument.Counter;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.groups.documents.Gktp;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.keys.AuthenticMessage;
import org.segy.gateway.keys.Claims;
import org.segy.gateway.keys.KeyOpener;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.policy.Service;
import org.segy.gateway.store.GroupKeyTable;
import org.segy.gateway.store.Store;
import org.segy.gateway.store.StoredKey;
import org.segy.gateway.store.StoredKey.Side;
import org.segy.gateway.store.Transaction;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.mikeysakke.mikey.OpenedMessage;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one way by which a peer's group key gets into the store. Every method blocks. */
public final class KeyIntake {
  private static final Logger log = LoggerFactory.getLogger(KeyIntake.class);
  private static final String EVENT = "group-key";

  private final Groups.Parts parts;
  private final RuleKeeper rules;
  private final KeySeals seals;
  private final Regroups regroups;

  /** An element that was refused, and its message's CSB ID if that could be read. */
  public record Failure(RefusedException refusal, Optional<KeyId> csbId) {}

  KeyIntake(Groups.Parts parts, RuleKeeper rules, KeySeals seals, Regroups regroups) {
    this.parts = parts;
    this.rules = rules;
    this.seals = seals;
    this.regroups = regroups;
  }

  /**
   * Stores and audits each good key of a document, for the gateway's own use and to pass on.
   *
   * @param addressee in the issuer's naming, whom a hidden responder is taken to be if no
   *     configured identity fits
   * @return the elements that were refused, each audited too
   */
  public List<Failure> take(GktpDocument document, Claims claims, Optional<String> addressee)
      throws RefusedException {
    Rulebook rulebook = rules.current();
    AuditEvent attempt =
        claims
            .peer()
            .map(peer -> AuditEvent.of(EVENT).from(peer.name()))
            .orElse(AuditEvent.of(EVENT));
    List<Failure> failures = new ArrayList<>();
    for (RefusedException fault : document.faults()) {
      parts.audit().refused(attempt, fault);
      failures.add(new Failure(fault, Optional.empty()));
    }
    Optional<Peer> issuer = Optional.empty();
    for (Gktp gktp : document.gktps()) {
      Optional<KeyId> csbId = Optional.empty();
      try {
        IMessage message = KeyOpener.parse(gktp.message());
        csbId = Optional.of(message.csbId());
        AuthenticMessage authentic = authenticate(message, claims, addressee, rulebook.boundary());
        store(authentic, new Placement(document.group(), Optional.of(gktp)), rulebook);
        issuer = Optional.of(authentic.from());
      } catch (RefusedException e) {
        parts.audit().refused(attempt, gktp.named(e));
        failures.add(new Failure(gktp.named(e), csbId));
      }
    }
    if (issuer.isPresent() && failures.stream().allMatch(failure -> isStale(failure.refusal()))) {
      regroups.follow(issuer.get(), document);
    }
    return failures;
  }

  /** Whether a refusal shows only that the sender's document still holds a key that has ended. */
  public static boolean isStale(RefusedException refusal) {
    return refusal.reason() == Refusal.KEY_EXPIRED || refusal.reason() == Refusal.KEY_REVOKED;
  }

  private AuthenticMessage authenticate(
      IMessage message, Claims claims, Optional<String> addressee, Boundary boundary)
      throws RefusedException {
    try {
      return parts.opener().authenticate(message, claims, boundary);
    } catch (RefusedException e) {
      if (e.reason() != Refusal.HIDDEN_IDENTITY || addressee.isEmpty()) {
        throw e;
      }
      return parts
          .opener()
          .authenticate(
              message, new Claims(claims.peer(), claims.initiator(), addressee), boundary);
    }
  }

  private void store(AuthenticMessage authentic, Placement placement, Rulebook rulebook)
      throws RefusedException {
    Peer from = authentic.from();
    try (Arrival arrival = open(authentic, placement, rulebook)) {
      Peer to = rulebook.boundary().farOwner(authentic.responder(), from);
      if (arrival.parameters().usable()) {
        rulebook.boundary().route(from, to, Service.GROUP_KEY);
      }
      AuditEvent event =
          AuditEvent.of(EVENT)
              .from(from.name())
              .to(to.name())
              .with("key_type", arrival.key().type())
              .with("initiator", authentic.initiator())
              .with("responder", authentic.responder());
      parts.audit().record(List.of(arrival.describedIn(event)), arrival.change());
    }
  }

  /** Checks that the signer may issue the key, opens it, and checks it against the store. */
  public Arrival open(AuthenticMessage authentic, Placement placement, Rulebook rulebook)
      throws RefusedException {
    KeyType type = authentic.message().keyType();
    KeyType expected =
        placement.element().map(Gktp::type).orElse(type == KeyType.MKFC ? type : KeyType.GMK);
    if (type != expected) {
      throw new RefusedException(
          Refusal.UNSUPPORTED, "the message holds a " + type + ", not a " + expected);
    }
    KeyScope.requireGroupServer(authentic);
    Peer from = authentic.from();
    try (OpenedMessage opened = parts.opener().open(authentic)) {
      TransportedKey key = opened.key();
      KeyParameters given = opened.parameters().orElse(KeyParameters.of(type));
      Optional<StoredKey> known =
          parts.store().read(store -> GroupKeyTable.find(store, Side.of(from.name()), key.id()));
      KeyScope scope = scope(rulebook, from, given, placement, known);
      checkGatewayBit(from, key.id(), given);
      KeyVersion version = version(authentic, key, given.withGroups(scope.groups()), placement);
      StoredKey sealed = seals.seal(version.over(known), key);
      Store.Change change =
          transaction -> {
            put(transaction, version, sealed);
            if (scope.temporary().isPresent() && given.usable()) {
              Regroups.noteKey(
                  transaction,
                  scope.through().get(0),
                  scope.temporary().get(),
                  authentic.initiator());
            }
          };
      return new Arrival(key.copy(), given, scope, sealed, change);
    }
  }

  /** The revocation of a known key counts, whatever groups it lists or fails to list. */
  private static KeyScope scope(
      Rulebook rulebook,
      Peer from,
      KeyParameters given,
      Placement placement,
      Optional<StoredKey> known)
      throws RefusedException {
    try {
      return KeyScope.of(rulebook, from, given.groups(), placement);
    } catch (RefusedException e) {
      List<GroupRules> served =
          rulebook.all().stream()
              .filter(
                  group ->
                      group.home().is(from)
                          && known.filter(key -> key.serves(group.id())).isPresent())
              .toList();
      if (given.usable() || served.isEmpty()) {
        throw e;
      }
      return new KeyScope(served.stream().map(GroupRules::id).toList(), served, Optional.empty());
    }
  }

  private KeyVersion version(
      AuthenticMessage authentic, TransportedKey key, KeyParameters given, Placement placement)
      throws RefusedException {
    Instant now = parts.clock().instant().truncatedTo(ChronoUnit.SECONDS);
    Instant dated = dateOf(authentic, now);
    Optional<Instant> stated =
        given.activation().or(() -> placement.element().flatMap(Gktp::activation));
    StoredKey row =
        KeySeals.describe(
            key,
            Side.of(authentic.from().name()),
            Optional.empty(),
            authentic.initiator(),
            given.withActivation(stated.orElse(dated).truncatedTo(ChronoUnit.SECONDS)),
            dated);
    return new KeyVersion(given.usable() ? row : row.revokedAt(now), stated.isPresent());
  }

  /**
   * A message that was wrapped ahead of a period change must not outrank those still to come. Nor
   * may one rank below those that came before it, because our clock has been set back.
   */
  private Instant dateOf(AuthenticMessage authentic, Instant now) throws RefusedException {
    Instant claimed = authentic.message().time().truncatedTo(ChronoUnit.SECONDS);
    if (!claimed.isAfter(now)) {
      return claimed;
    }
    Side side = Side.of(authentic.from().name());
    Optional<Instant> latest = parts.store().read(store -> GroupKeyTable.latestDate(store, side));
    Instant limit = latest.filter(now::isBefore).map(time -> time.plusSeconds(1)).orElse(now);
    return Collections.min(List.of(claimed, limit));
  }

  /** Judges the key again, since another process may have changed its row since it was opened. */
  private static void put(Transaction transaction, KeyVersion version, StoredKey sealed)
      throws RefusedException {
    Optional<StoredKey> known = GroupKeyTable.find(transaction, sealed.side(), sealed.id());
    StoredKey row = version.over(known);
    if (!row.parameters().groups().equals(sealed.parameters().groups())) {
      throw new RefusedException(
          Refusal.BUSY, sealed + " was being stored for another group; try again");
    }
    boolean unchanged =
        known
            .filter(old -> old.sealed().isPresent() && old.withSealed(row.sealed()).equals(row))
            .isPresent();
    if (!unchanged) {
      GroupKeyTable.put(transaction, row.withSealed(sealed.sealed()));
    }
  }

  /** Without the bit, the issuer's own members were not told that a gateway holds their key. */
  private void checkGatewayBit(Peer from, KeyId id, KeyParameters given) throws RefusedException {
    if (given.sharedWithGateway()) {
      return;
    }
    String alarm = "%s %s from %s lacks the Security Gateway bit".formatted(id.type(), id, from);
    Counter.builder("segy.gateway.bit.missing")
        .description("Group keys that came without it")
        .tag("peer", from.name())
        .register(parts.meters())
        .increment();
    if (from.keying().requireGatewayBit() && given.usable()) {
      throw new RefusedException(Refusal.GATEWAY_BIT_MISSING, alarm);
    }
    log.warn("{}, so that peer's users have not been warned", alarm);
  }
}
