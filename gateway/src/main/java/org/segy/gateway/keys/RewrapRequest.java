package org.segy.gateway.keys;

import java.util.List;
import java.util.Optional;

/**
 * How to re-encrypt an I_MESSAGE.
 *
 * @param to the MC service IDs to fan a group key out to; when empty, the original responder
 * @param group supplies the group when the message lists none
 */
public record RewrapRequest(Claims claims, List<String> to, Optional<String> group) {}
