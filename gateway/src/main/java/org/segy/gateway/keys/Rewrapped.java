package org.segy.gateway.keys;

import java.util.List;
import org.segy.mikeysakke.keys.KeyId;

/**
 * A key that has crossed, and been audited.
 *
 * @param messages one I_MESSAGE for each recipient, in the same order
 */
public record Rewrapped(
    KeyId keyId, boolean revoked, List<Recipient> recipients, List<byte[]> messages) {}
