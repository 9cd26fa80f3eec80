package org.segy.gateway.media;

/**
 * What the relay may use.
 *
 * @param firstPort the start of the port range, which applies to each local address
 * @param lastPort its end, included; a call takes three ports on each leg
 * @param dscp the code point of every packet sent
 * @param threads how many threads move packets
 */
public record MediaSettings(int firstPort, int lastPort, int dscp, int threads) {
  /** Expedited Forwarding (RFC 3246). */
  public static final int DEFAULT_DSCP = 46;

  public MediaSettings {
    if (firstPort < 1 || lastPort > 0xffff || firstPort > lastPort) {
      throw new IllegalArgumentException(firstPort + "-" + lastPort + " is not a port range");
    } else if (dscp < 0 || dscp > 63) {
      throw new IllegalArgumentException("a DSCP is 0 to 63, not " + dscp);
    } else if (threads < 1) {
      throw new IllegalArgumentException("the relay needs at least one thread");
    }
  }

  /** With Expedited Forwarding, and a thread for every second core. */
  public static MediaSettings of(int firstPort, int lastPort) {
    int threads = Math.max(1, Math.min(4, Runtime.getRuntime().availableProcessors() / 2));
    return new MediaSettings(firstPort, lastPort, DEFAULT_DSCP, threads);
  }
}
