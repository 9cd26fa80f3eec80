package org.segy.mikeysakke.mikey;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.segy.mikeysakke.keys.KeyType;

/**
 * What a message says about its key (TS 33.180 E.6).
 *
 * @param status the bit field, of which only the lower half is read and written; see {@link
 *     #usable} and {@link #sharedWithGateway}
 * @param activation absent when the key is active from the message's timestamp
 * @param expiry absent when the key does not expire
 * @param text a name for people to read; it comes from the peer, and may hold any character
 * @param groups the groups that the key serves, if the message lists any
 */
public record KeyParameters(
    KeyType keyType,
    int status,
    Optional<Instant> activation,
    Optional<Instant> expiry,
    String text,
    List<String> groups) {
  private static final int USABLE = 1;
  private static final int SECURITY_GATEWAY = 2;

  public KeyParameters {
    groups = List.copyOf(groups);
    if (!groups.isEmpty() && !keyType.servesGroups()) {
      throw new IllegalArgumentException("a " + keyType + " serves no group");
    }
  }

  /** A usable key with no times, text or groups. */
  public static KeyParameters of(KeyType keyType) {
    return new KeyParameters(keyType, USABLE, Optional.empty(), Optional.empty(), "", List.of());
  }

  /** False when the message revokes the key. */
  public boolean usable() {
    return (status & USABLE) != 0;
  }

  /** Whether users are to be warned that a security gateway holds the key. */
  public boolean sharedWithGateway() {
    return (status & SECURITY_GATEWAY) != 0;
  }

  public KeyParameters withGatewayBit() {
    return new KeyParameters(keyType, status | SECURITY_GATEWAY, activation, expiry, text, groups);
  }

  public KeyParameters asRevoked() {
    return new KeyParameters(keyType, status & ~USABLE, activation, expiry, text, groups);
  }

  public KeyParameters withActivation(Instant time) {
    return new KeyParameters(keyType, status, Optional.of(time), expiry, text, groups);
  }

  public KeyParameters withExpiry(Instant time) {
    return new KeyParameters(keyType, status, activation, Optional.of(time), text, groups);
  }

  public KeyParameters withText(String name) {
    return new KeyParameters(keyType, status, activation, expiry, name, groups);
  }

  public KeyParameters withGroups(List<String> uris) {
    return new KeyParameters(keyType, status, activation, expiry, text, uris);
  }
}
