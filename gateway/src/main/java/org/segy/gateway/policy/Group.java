package org.segy.gateway.policy;

/**
 * A talkgroup that is shared across the boundary.
 *
 * @param home the peer whose group servers issue its keys
 * @param members who may be given those keys
 */
public record Group(String id, String home, IdentitySet members) {
  public static final int MAX_MEMBERS = 100_000;
}
