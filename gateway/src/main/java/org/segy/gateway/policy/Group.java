package org.segy.gateway.policy;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A talkgroup that is shared across the boundary, as it is configured.
 *
 * @param home the peer whose group servers issue its keys, or in whose name the gateway does
 * @param members the most who may be given those keys; a document can only narrow this
 * @param standIns whom the gateway subscribes as at the home, in order of preference
 */
public record Group(
    String id,
    String home,
    Optional<IdentitySet> members,
    Definition definition,
    List<String> standIns,
    Rekeying rekeying,
    Regrouping regrouping) {
  public static final int MAX_MEMBERS = 100_000;

  /** A chat group with no document, and the usual settings. */
  public Group(String id, String home, Optional<IdentitySet> members) {
    this(id, home, members, new Inline(false, false), List.of(), Rekeying.USUAL, Regrouping.NONE);
  }

  /** Where a group's rules come from. */
  public sealed interface Definition {}

  /** The configuration alone. */
  public record Inline(boolean preArranged, boolean multicastFloorControl) implements Definition {}

  /** A group document in a file. */
  public record InFile(Path file) implements Definition {}

  /** The group document on the home's XCAP server. */
  public record AtHome() implements Definition {}

  /**
   * When the pseudo GMS changes the keys that it makes.
   *
   * @param notice how long members have a new key before it is used, and the old one after
   */
  public record Rekeying(Duration every, Duration notice) {
    public static final Rekeying USUAL = new Rekeying(Duration.ofDays(30), Duration.ofSeconds(30));
  }

  /**
   * The group's part in temporary groups.
   *
   * @param allowedPeers those, besides its home, that may make it part of one
   * @param constituents not empty if it is one itself
   */
  public record Regrouping(Set<String> allowedPeers, List<String> constituents) {
    public static final Regrouping NONE = new Regrouping(Set.of(), List.of());
  }
}
