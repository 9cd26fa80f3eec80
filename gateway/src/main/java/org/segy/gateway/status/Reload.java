package org.segy.gateway.status;

import java.time.Instant;
import java.util.Optional;
import org.segy.gateway.policy.Refusal;

/**
 * How a reload ended.
 *
 * @param detail what it changed, or else why it was refused
 */
public record Reload(Instant time, Optional<Refusal> refusal, String detail) {}
