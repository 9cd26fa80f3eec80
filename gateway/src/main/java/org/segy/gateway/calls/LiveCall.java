package org.segy.gateway.calls;

import java.time.Duration;

/**
 * A call as an operator sees it.
 *
 * @param from the calling peer
 * @param to the called peer
 * @param called the callees, or the group
 */
public record LiveCall(
    String from,
    String caller,
    String to,
    String called,
    String type,
    boolean urgent,
    boolean answered,
    Duration age) {
  static LiveCall of(Screening call, boolean answered, Duration age) {
    Invitation asked = call.plan().invitation();
    return new LiveCall(
        call.near().peer().name(),
        asked.caller(),
        call.far().peer().name(),
        String.join(" ", asked.callees()),
        asked.type(),
        asked.marks().isUrgent(),
        answered,
        age);
  }
}
