package org.segy.gateway.kms;

import java.util.Optional;
import org.segy.gateway.policy.Peer;

/**
 * An authenticated client of the KMS interface.
 *
 * @param user from its access token; a certificate names only the peer
 */
record Caller(Peer peer, Optional<String> user) {}
