package org.segy.kms.holder;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.segy.hsm.HsmUnavailableException;

/** Seals audit chains with the root. */
final class TokenNotary implements Notary {
  private final RootDerivation root;
  private final Optional<HolderState> state;
  private final Clock clock;

  TokenNotary(RootDerivation root, Optional<HolderState> state, Clock clock) {
    this.root = root;
    this.state = state;
    this.clock = clock;
  }

  @Override
  public synchronized AuditSeal seal(String node, long serial, long number, String link)
      throws HsmUnavailableException {
    Optional<AuditSeal> latest = latest(node);
    if (latest.isPresent() && serial <= latest.get().serial()) {
      return latest.get();
    }
    Instant now = Instant.ofEpochMilli(clock.millis());
    String tag = root.auditTag(node, serial, number, link, now);
    AuditSeal seal = new AuditSeal(serial, number, link, now, tag);
    if (state.isPresent()) {
      state.get().keepSeal(node, seal);
    }
    return seal;
  }

  @Override
  public boolean isGenuine(String node, AuditSeal seal) throws HsmUnavailableException {
    String tag = root.auditTag(node, seal.serial(), seal.number(), seal.link(), seal.time());
    return MessageDigest.isEqual(tag.getBytes(UTF_8), seal.tag().getBytes(UTF_8));
  }

  @Override
  public Optional<AuditSeal> latest(String node) throws HsmUnavailableException {
    return state.isPresent() ? state.get().latestSeal(node) : Optional.empty();
  }

  @Override
  public List<Ceremony> ceremonies() throws HsmUnavailableException {
    return state.isPresent() ? state.get().ceremonies() : List.of();
  }
}
