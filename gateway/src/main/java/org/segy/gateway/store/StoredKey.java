package org.segy.gateway.store;

import java.time.Instant;
import java.util.Optional;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.mikey.KeyParameters;

/**
 * A GMK or MKFC as the store holds it. Octets are in hex.
 *
 * @param mirrors the ID of the issuer's key whose place this one takes on a separate side
 * @param parameters with MC service IDs, and always with an activation time
 * @param dated the timestamp of its newest message, or when it was made here
 * @param revoked when the gateway learnt that it was
 * @param check tells this key from another under the same ID, even after it is erased
 * @param sealed absent once it is erased
 */
public record StoredKey(
    Side side,
    KeyId id,
    Optional<KeyId> mirrors,
    String signer,
    KeyParameters parameters,
    Instant dated,
    Optional<Instant> revoked,
    String rand,
    String check,
    Optional<String> sealed) {

  /**
   * Those who share keys, among whom a key ID is unique.
   *
   * @param issuer the peer whose groups the keys are for
   * @param madeFor the peer that the pseudo GMS made them for; absent if the issuer's GMS did
   */
  public record Side(String issuer, Optional<String> madeFor) {
    public static Side of(String issuer) {
      return new Side(issuer, Optional.empty());
    }

    @Override
    public String toString() {
      return madeFor.map(peer -> "made for " + peer).orElse("issued by " + issuer);
    }
  }

  public Instant activation() {
    return parameters.activation().orElseThrow();
  }

  public boolean isRevoked() {
    return revoked.isPresent();
  }

  public boolean isExpiredAt(Instant time) {
    return parameters.expiry().isPresent() && time.isAfter(parameters.expiry().get());
  }

  /** Whether it may protect or open anything at that time. */
  public boolean isLiveAt(Instant time) {
    return !isRevoked() && !time.isBefore(activation()) && !isExpiredAt(time);
  }

  public boolean serves(String group) {
    return parameters.groups().contains(group);
  }

  public StoredKey with(KeyParameters changed) {
    return new StoredKey(side, id, mirrors, signer, changed, dated, revoked, rand, check, sealed);
  }

  public StoredKey revokedAt(Instant time) {
    Optional<Instant> first = revoked.or(() -> Optional.of(time));
    return new StoredKey(
        side, id, mirrors, signer, parameters.asRevoked(), dated, first, rand, check, sealed);
  }

  public StoredKey withSealed(Optional<String> record) {
    return new StoredKey(
        side, id, mirrors, signer, parameters, dated, revoked, rand, check, record);
  }

  @Override
  public String toString() {
    return id.type() + " " + id + " " + side;
  }
}
