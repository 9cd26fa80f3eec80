package org.segy.gateway.policy;

import java.time.Duration;
import java.util.Optional;

/**
 * A member at a plain SIP peer whom the gateway keeps in a group's call.
 *
 * @param name what metrics and the log call it
 * @param encoding the group's speech format, as in {@code a=rtpmap}
 * @param formatParameters as in {@code a=fmtp}
 * @param refresh how often both ends are asked whether they still know the call
 */
public record Patch(
    String name,
    String group,
    String member,
    int payloadType,
    String encoding,
    Optional<String> formatParameters,
    Duration refresh) {}
