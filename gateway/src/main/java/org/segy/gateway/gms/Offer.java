package org.segy.gateway.gms;

import java.util.Optional;
import org.segy.gateway.groups.HeldKey;
import org.segy.gateway.store.StoredKey;
import org.segy.mikeysakke.keys.KeyType;

/**
 * One key that a reader is to be sent.
 *
 * @param temporary the temporary group, if it goes under {@code on-network-regrouped-GKTPs}
 */
record Offer(HeldKey held, Optional<String> temporary, String signer) {
  StoredKey stored() {
    return held.stored();
  }

  KeyType type() {
    return stored().id().type();
  }
}
