package org.segy.gateway.media;

import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.channels.DatagramChannel;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.LoggerFactory;

/** One leg's UDP sockets, in the order of {@link Traffic}. */
record Ports(InetAddress address, List<Integer> numbers, List<DatagramChannel> channels) {
  /** Binds all of them or none. */
  static Ports bind(InetAddress address, List<Integer> numbers, int dscp) throws IOException {
    var family =
        address instanceof Inet6Address
            ? StandardProtocolFamily.INET6
            : StandardProtocolFamily.INET;
    Ports ports = new Ports(address, numbers, new ArrayList<>());
    try {
      for (int number : numbers) {
        DatagramChannel channel = DatagramChannel.open(family);
        ports.channels.add(channel);
        channel.setOption(StandardSocketOptions.IP_TOS, dscp << 2);
        channel.bind(new InetSocketAddress(address, number)).configureBlocking(false);
      }
      return ports;
    } catch (IOException e) {
      ports.close();
      throw e;
    }
  }

  int number(Traffic traffic) {
    return numbers.get(position(traffic));
  }

  DatagramChannel channel(Traffic traffic) {
    return channels.get(position(traffic));
  }

  private static int position(Traffic traffic) {
    return switch (traffic) {
      case SPEECH -> 0;
      case RTCP -> 1;
      case FLOOR -> 2;
    };
  }

  void close() {
    for (DatagramChannel channel : channels) {
      try {
        channel.close();
      } catch (IOException e) {
        LoggerFactory.getLogger(Ports.class).warn("cannot close a media port", e);
      }
    }
  }
}
