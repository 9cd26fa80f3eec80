package org.segy.gateway.keys;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Iterator;
import java.util.Optional;
import java.util.Set;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.ReplayTable;
import org.segy.gateway.store.Store;
import org.segy.kms.holder.Generation;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.mikeysakke.mikey.OpenedMessage;
import org.segy.mikeysakke.mikey.Quirk;
import org.segy.mikeysakke.mikey.Quirks;

/**
 * Removes a peer's protection from a key. It takes two steps, so that the caller can apply policy
 * before it pays for a pairing. Both block.
 */
public final class KeyOpener {
  private final PseudoKms kms;
  private final Freshness freshness;
  private final Clock clock;
  private final MeterRegistry meters;
  private final PeerClocks clocks;
  private final UidIndex uids = new UidIndex();

  public KeyOpener(PseudoKms kms, Duration clockWindow, Clock clock, MeterRegistry meters) {
    this.kms = kms;
    this.freshness = new Freshness(clockWindow);
    this.clock = clock;
    this.meters = meters;
    this.clocks = new PeerClocks(meters);
  }

  public static IMessage parse(byte[] octets) throws RefusedException {
    try {
      return IMessage.parse(octets);
    } catch (MikeySakkeException e) {
      throw new RefusedException(e);
    }
  }

  /** Checks both KMSs, both identities, the signature and the timestamp. */
  public AuthenticMessage authenticate(IMessage message, Claims claims, Boundary boundary)
      throws RefusedException {
    Instant now = clock.instant();
    AuthenticMessage authentic =
        new Authenticator(message, claims, boundary, freshness, uids, now)
            .authenticate(kms.domainAt(now), this::count);
    clocks.observe(authentic, now);
    return authentic;
  }

  /** Decapsulates the key as the responder's stand-in. The caller closes the result. */
  public OpenedMessage open(AuthenticMessage authentic) throws RefusedException {
    OpenedMessage opened = decapsulate(authentic);
    count(authentic.from(), opened.quirks());
    // A revocation counts however late it comes.
    Optional<Instant> expired =
        opened
            .parameters()
            .filter(KeyParameters::usable)
            .flatMap(KeyParameters::expiry)
            .filter(clock.instant()::isAfter);
    if (expired.isPresent()) {
      opened.close();
      throw new RefusedException(Refusal.KEY_EXPIRED, "the key expired at " + expired.get());
    }
    return opened;
  }

  /**
   * The change to the store that uses up a PCK's message, and refuses one that is used up. Making
   * it with the audit record means that a crossing which failed can be tried again.
   */
  public Store.Change useOnce(AuthenticMessage authentic) {
    IMessage message = authentic.message();
    return transaction -> {
      if (ReplayTable.restoredAfter(transaction, message.time())) {
        throw new RefusedException(
            Refusal.REPLAYED,
            "this message is from before the store was restored, so it may have crossed");
      } else if (!ReplayTable.add(
          transaction, message.replayDigest(), freshness.rememberUntil(message))) {
        throw new RefusedException(
            Refusal.REPLAYED, "this message for PCK " + message.csbId() + " has crossed before");
      }
    };
  }

  /** A message does not say which generation it is encrypted to, so each valid one is tried. */
  private OpenedMessage decapsulate(AuthenticMessage authentic) throws RefusedException {
    Iterator<Generation> generations = kms.openersFor(authentic.from(), clock.instant()).iterator();
    while (true) {
      Generation generation = generations.next();
      try {
        OpenedMessage opened = decapsulate(authentic, generation.certificate().domain());
        Counter.builder("segy.kms.opened")
            .description("Keys opened, by the generation of the pseudo-KMS that the peer used")
            .tags(
                "peer", authentic.from().name(), "generation", String.valueOf(generation.number()))
            .register(meters)
            .increment();
        return opened;
      } catch (MikeySakkeException e) {
        if (e.defect() != Defect.BAD_ENCAPSULATION || !generations.hasNext()) {
          throw new RefusedException(e);
        }
      }
    }
  }

  private OpenedMessage decapsulate(AuthenticMessage authentic, KmsDomain ours)
      throws RefusedException, MikeySakkeException {
    IMessage message = authentic.message();
    Peer from = authentic.from();
    Quirks quirks = freshness.lenientAtPeriodChange(from.keying().quirks(), message, ours.period());
    return message.open(
        authentic.responderName(),
        ours,
        quirks,
        (user, data, zeros) -> kms.open(user, from, data, zeros));
  }

  private void count(Peer peer, Set<Quirk> used) {
    for (Quirk quirk : used) {
      Counter.builder("segy.quirks")
          .description("Times that a peer's message needed a quirk")
          .tags("peer", peer.name(), "quirk", quirk.label())
          .register(meters)
          .increment();
    }
  }
}
