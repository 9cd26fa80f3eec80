package org.segy.gateway.media;

import org.jspecify.annotations.Nullable;
import org.segy.mikeysakke.keys.TransportedKey;

/**
 * The GMKs of one group on one side of the gateway, as they are at this moment.
 *
 * <p>The relay asks for every packet, so both methods must be thread-safe and must not block. The
 * keys are on loan. Return the same object for a key each time: a new one costs a derivation.
 */
public interface GroupKeys {
  /** The key with this GMK-ID, or null if it is unknown, expired or revoked. */
  @Nullable TransportedKey find(int gmkId);

  /** The key to send with, or null if there is none. */
  @Nullable TransportedKey current();
}
