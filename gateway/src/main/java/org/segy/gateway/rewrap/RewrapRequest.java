package org.segy.gateway.rewrap;

import java.util.List;
import java.util.Optional;
import org.segy.gateway.keys.Claims;

/**
 * How to re-encrypt an I_MESSAGE.
 *
 * @param to the MC service IDs to fan a group key out to; when empty, the original responder
 * @param group supplies the group when the message lists none
 */
public record RewrapRequest(Claims claims, List<String> to, Optional<String> group) {}
