package org.segy.gateway.policy;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * How the gateway deals with one peer's group management.
 *
 * @param psi where it takes subscriptions; by default, its first group server
 * @param xcapRoot ends in a slash; the only place at this peer to which HTTP requests go
 * @param tokenFile holds a bearer token for its GMS
 * @param mkfcServers its MC servers that count as the pseudo GMS's own provider's
 * @param maxExpires the longest subscription that it is granted
 */
public record PeerGms(
    Optional<String> psi,
    Optional<URI> xcapRoot,
    Optional<Path> tokenFile,
    List<String> mkfcServers,
    Duration maxExpires,
    Set<Option> options) {
  public static final PeerGms USUAL =
      new PeerGms(
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          List.of(),
          Duration.ofMinutes(30),
          Set.of());

  /** The ways in which group management servers and their clients differ. */
  public enum Option {
    /** Its GMS takes no subscriptions; keys come from it in other ways. */
    NO_SUBSCRIPTIONS,
    /** Group IDs in XCAP paths are percent-encoded. */
    ENCODED_GROUP_IDS,
    /** It refuses sibling GKTPs, so each comes in a NOTIFY of its own, the newest last. */
    SINGLE_GKTP,
    /** The temporary group's keys ride in the regroup notification (TS 33.180 7.3.3.3). */
    KEYS_IN_REGROUP,
    /** It reads {@code on-network-regrouped} by the first Release 13 schema. */
    EARLY_REGROUP_SCHEMA
  }

  public boolean has(Option option) {
    return options.contains(option);
  }
}
