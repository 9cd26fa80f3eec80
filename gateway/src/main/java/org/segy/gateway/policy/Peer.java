package org.segy.gateway.policy;

import java.util.List;
import java.util.Optional;

/**
 * A system next to the gateway.
 *
 * @param identities the MC service IDs that belong to it, and to no other peer
 * @param groupServers those of them that may issue group keys
 * @param tls absent when none of its servers may connect over TLS
 * @param accessTokens absent when none of its users may come with a bearer token
 * @param maxRate requests a second
 */
public record Peer(
    String name,
    Security security,
    IdentitySet identities,
    IdentityMap identityMap,
    List<String> groupServers,
    PeerGms gms,
    PeerData data,
    PeerKeying keying,
    Optional<PeerTls> tls,
    Optional<TokenIssuer> accessTokens,
    int maxRate) {

  /** How a peer protects its media. */
  public enum Security {
    /** An MC system. */
    MIKEY_SAKKE,
    SDES,
    NONE
  }

  public boolean usesMikeySakke() {
    return security == Security.MIKEY_SAKKE;
  }

  /** Whether both are the same peer, even if its settings have changed between them. */
  public boolean is(Peer other) {
    return name.equals(other.name);
  }

  /** Refuses if what was agreed under its earlier settings may not go on under these. */
  public void requireContinuing(Peer earlier) throws RefusedException {
    if (security != earlier.security) {
      throw new RefusedException(
          Refusal.UNACCEPTABLE_MEDIA, "the security of " + name + " has changed");
    }
    for (PartnerCertificate entry : keying.certificates()) {
      if (entry.revoked()
          && earlier.keying.certificates().stream()
              .anyMatch(old -> !old.revoked() && old.domain().equals(entry.domain()))) {
        throw new RefusedException(
            Refusal.CERTIFICATE_REVOKED, "a KMS certificate of " + name + " has been revoked");
      }
    }
  }

  @Override
  public String toString() {
    return name;
  }
}
