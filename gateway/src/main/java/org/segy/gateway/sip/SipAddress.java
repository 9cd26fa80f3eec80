package org.segy.gateway.sip;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.segy.gateway.signalling.IpLiteral;
import org.segy.kms.text.Text;

/**
 * Where SIP is sent or received.
 *
 * @param host an IP address, IPv6 in brackets; with TLS it may be a name
 */
public record SipAddress(String host, int port, Transport transport) {
  private static final Pattern FORM =
      Pattern.compile(
          "(sips?):(\\[[0-9a-f:.]+]|[a-z0-9.-]+)(?::(\\d{1,5}))?(?:;transport=(udp|tcp|tls))?");

  /**
   * Reads a URI such as {@code sip:192.0.2.1:5060;transport=tcp}.
   *
   * @throws IllegalArgumentException with a message for the user
   */
  public static SipAddress parse(String uri) {
    Matcher form = FORM.matcher(uri.strip().toLowerCase(Locale.ROOT));
    if (!form.matches()) {
      throw invalid(uri, "is not an address such as sip:192.0.2.1:5061;transport=tls");
    }
    String named = Optional.ofNullable(form.group(4)).orElse("");
    boolean sips = form.group(1).equals("sips");
    if (sips && named.equals("udp")) {
      throw invalid(uri, "asks for TLS over UDP");
    }
    Transport transport =
        sips || named.equals("tls")
            ? Transport.TLS
            : named.equals("tcp") ? Transport.TCP : Transport.UDP;
    int usual = transport == Transport.TLS ? 5061 : 5060;
    int port = form.group(3) == null ? usual : Integer.parseInt(form.group(3));
    Optional<InetAddress> ip = IpLiteral.parse(form.group(2));
    if (port > 0xffff) {
      throw invalid(uri, "has a port above 65535");
    } else if (ip.isEmpty() && transport != Transport.TLS) {
      throw invalid(uri, "needs an IP address: only TLS can vouch for a host name");
    } else if (ip.isPresent() && (ip.get().isAnyLocalAddress() || ip.get().isMulticastAddress())) {
      throw invalid(uri, "must name one host's address");
    }
    return new SipAddress(ip.map(IpLiteral::host).orElse(form.group(2)), port, transport);
  }

  /** Empty if the host is a name. */
  public Optional<InetAddress> ip() {
    return IpLiteral.parse(host);
  }

  /** May ask DNS. */
  InetSocketAddress resolve() {
    return new InetSocketAddress(host, port);
  }

  SipAddress withPort(int other) {
    return new SipAddress(host, other, transport);
  }

  @Override
  public String toString() {
    return "sip:" + host + ":" + port + ";transport=" + transport.label();
  }

  private static IllegalArgumentException invalid(String uri, String fault) {
    return new IllegalArgumentException(Text.quote(uri) + " " + fault);
  }
}
