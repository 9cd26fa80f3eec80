package org.segy.gateway.media;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/**
 * The media ports of one local address. Those that have been free longest go first, so that
 * stragglers from an old call do not reach a new one.
 */
final class PortPool {
  /** Six ports serve two legs: for each an even one, the next for RTCP, and one for the floor. */
  private static final int BLOCK = 6;

  private final InetAddress address;
  private final int dscp;
  private final Meters meters;
  private final Deque<List<Integer>> free = new ArrayDeque<>();

  PortPool(InetAddress address, MediaSettings settings, Meters meters) {
    this.address = address;
    this.dscp = settings.dscp();
    this.meters = meters;
    int even = settings.firstPort() + settings.firstPort() % 2;
    for (int port = even; port + BLOCK - 1 <= settings.lastPort(); port += BLOCK) {
      free.add(List.of(port, port + 1, port + 2));
      free.add(List.of(port + 4, port + 5, port + 3));
    }
  }

  /** Binds one leg's ports, passing over those that another program holds. */
  synchronized Ports open() throws RefusedException {
    try {
      for (int tried = 0; tried < free.size(); tried++) {
        try {
          Ports ports = Ports.bind(address, free.element(), dscp);
          meters.ports.addAndGet(free.remove().size());
          return ports;
        } catch (BindException e) {
          free.add(free.remove());
          // An address that is not this machine's fails in the same way, but for any port.
          Ports.bind(address, List.of(0), dscp).close();
        }
      }
    } catch (IOException | UnsupportedOperationException e) {
      throw new RefusedException(
          Refusal.BUSY,
          "cannot open a media port on " + address.getHostAddress() + ": " + e.getMessage());
    }
    throw new RefusedException(
        Refusal.BUSY, "no media ports are free on " + address.getHostAddress());
  }

  synchronized void release(Ports ports) {
    ports.close();
    free.add(ports.numbers());
    meters.ports.addAndGet(-ports.numbers().size());
  }
}
