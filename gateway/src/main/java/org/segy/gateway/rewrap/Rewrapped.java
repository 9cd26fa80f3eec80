package org.segy.gateway.rewrap;

import java.util.List;
import org.segy.gateway.keys.Recipient;
import org.segy.gateway.policy.Peer;
import org.segy.mikeysakke.keys.KeyId;

/**
 * A key that has crossed, and been audited.
 *
 * @param messages one I_MESSAGE for each recipient, in the same order
 */
public record Rewrapped(
    Peer from, KeyId keyId, boolean revoked, List<Recipient> recipients, List<byte[]> messages) {}
