package org.segy.gateway.keys;

import java.time.Instant;
import java.util.Optional;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;

/**
 * What each recipient of a key is sent.
 *
 * @param key borrowed, not closed
 * @param parameters with groups as MC service IDs
 * @param signer the MC service ID that the gateway signs as
 * @param time the timestamp, which selects both sides' key periods
 */
public record Parcel(
    TransportedKey key, Optional<KeyParameters> parameters, String signer, Instant time) {}
