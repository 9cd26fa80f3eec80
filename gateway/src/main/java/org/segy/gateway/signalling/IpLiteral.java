package org.segy.gateway.signalling;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Optional;
import java.util.regex.Pattern;

/** IP addresses as text. Reading one never asks DNS, so a peer's text cannot cause a look-up. */
public final class IpLiteral {
  private static final String OCTET = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
  private static final Pattern V4 = Pattern.compile(OCTET + "(?:\\." + OCTET + "){3}");
  private static final Pattern V6 = Pattern.compile("[0-9a-fA-F]{0,4}:[0-9a-fA-F:.]{1,44}");

  private IpLiteral() {}

  /** Reads an IPv4 address, or an IPv6 address with or without brackets. */
  public static Optional<InetAddress> parse(String text) {
    String bare = text.replaceFirst("^\\[(.*)]$", "$1");
    boolean v6 = V6.matcher(bare).matches();
    if (!v6 && !V4.matcher(text).matches()) {
      return Optional.empty();
    }
    try {
      return Optional.of(InetAddress.getAllByName(v6 ? "[" + bare + "]" : text)[0]);
    } catch (UnknownHostException e) {
      return Optional.empty();
    }
  }

  /** The address as the host of a URI: IPv6 goes in brackets. */
  public static String host(InetAddress address) {
    return address instanceof Inet6Address ? "[" + bare(address) + "]" : bare(address);
  }

  static String bare(InetAddress address) {
    return address.getHostAddress().replaceFirst("%.*", "");
  }
}
