package org.segy.gateway.sip;

import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Headers;

/** Enough of a dialog for another process to send its last request. */
public record DialogRemains(
    String callId,
    String localTag,
    String remoteTag,
    String localUri,
    String remoteUri,
    String target,
    String contactParameters,
    List<String> routes) {
  private static final String VERSION = "1";
  private static final int FIXED_LINES = 8;

  /** Above any that the dialog can have used, and still below 2^31 (RFC 3261 8.1.1.5). */
  private static final long LAST_SEQUENCE = Integer.MAX_VALUE;

  /** The stored form, version 1: one field a line. A header's value holds no line break. */
  public String encode() {
    return Stream.concat(
            Stream.of(
                VERSION,
                callId,
                localTag,
                remoteTag,
                localUri,
                remoteUri,
                target,
                contactParameters),
            routes.stream())
        .collect(Collectors.joining("\n"));
  }

  /** Empty if it is damaged, or of a later version. */
  public static Optional<DialogRemains> decode(String stored) {
    List<String> lines = List.of(stored.split("\n", -1));
    if (lines.size() < FIXED_LINES || !lines.get(0).equals(VERSION)) {
      return Optional.empty();
    }
    return Optional.of(
        new DialogRemains(
            lines.get(1),
            lines.get(2),
            lines.get(3),
            lines.get(4),
            lines.get(5),
            lines.get(6),
            lines.get(7),
            lines.subList(FIXED_LINES, lines.size())));
  }

  Draft last(String method, Headers headers) {
    return new Draft(
        new SipRequest(method, target, localUri, remoteUri, headers, Body.NONE),
        callId,
        localTag,
        remoteTag,
        LAST_SEQUENCE,
        routes,
        Optional.of(contactParameters));
  }
}
