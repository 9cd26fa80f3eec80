package org.segy.gateway.groups;

import org.segy.gateway.store.StoredKey;
import org.segy.mikeysakke.keys.TransportedKey;

/**
 * A stored key that is open in memory.
 *
 * @param key on loan, and erased a few seconds after the directory drops it; copy it to keep it
 */
public record HeldKey(StoredKey stored, TransportedKey key) {}
