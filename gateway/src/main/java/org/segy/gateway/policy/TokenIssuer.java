package org.segy.gateway.policy;

import java.util.List;
import java.util.Optional;

/**
 * A peer's identity management server, whose access tokens admit its users to the KMS interface.
 *
 * @param keys public JSON Web Keys, each as JSON
 * @param issuer the {@code iss} that a token must have, if any
 * @param audience the {@code aud} that a token must have, if any
 */
public record TokenIssuer(List<String> keys, Optional<String> issuer, Optional<String> audience) {}
