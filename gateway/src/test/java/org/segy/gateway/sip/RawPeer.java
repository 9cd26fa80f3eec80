package org.segy.gateway.sip;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.segy.gateway.signalling.IpLiteral;

/** The other end of a test: SIP as plain text on a UDP socket. */
final class RawPeer implements AutoCloseable {
  private static final int PATIENCE_MILLIS = 20_000;

  private final DatagramSocket socket;
  private SipAddress gateway;

  RawPeer(String host) throws IOException {
    socket = new DatagramSocket(new InetSocketAddress(host, 0));
    socket.setSoTimeout(PATIENCE_MILLIS);
  }

  SipAddress address() {
    String host = IpLiteral.host(socket.getLocalAddress());
    return new SipAddress(host, socket.getLocalPort(), Transport.UDP);
  }

  void talkTo(SipAddress address) {
    gateway = address;
  }

  void send(String message) throws IOException {
    byte[] octets = message.getBytes(ISO_8859_1);
    socket.send(new DatagramPacket(octets, octets.length, gateway.resolve()));
  }

  /** The next message that starts with some text. Others, such as repeats, are passed over. */
  String await(String start) throws IOException {
    while (true) {
      DatagramPacket packet = new DatagramPacket(new byte[0xffff], 0xffff);
      socket.receive(packet);
      String message = new String(packet.getData(), 0, packet.getLength(), ISO_8859_1);
      if (message.startsWith(start)) {
        return message;
      }
    }
  }

  /** The next final response to a request. */
  String ask(String request) throws IOException {
    send(request);
    while (true) {
      String response = await("SIP/2.0 ");
      if (!response.startsWith("SIP/2.0 1")
          && header(response, "CSeq").equals(header(request, "CSeq"))) {
        return response;
      }
    }
  }

  /** A request whose branch follows from its call and number, so that ACK and CANCEL match. */
  String request(String method, String call, int number, String toTag, String... lines) {
    SipAddress own = address();
    return """
        %s sip:bob@gw.example SIP/2.0\r
        Via: SIP/2.0/UDP %s:%d;branch=z9hG4bK%s%d\r
        From: <sip:alice@a.example>;tag=a\r
        To: <sip:bob@gw.example>%s\r
        Call-ID: %s\r
        CSeq: %d %s\r
        """
            .formatted(
                method,
                own.host(),
                own.port(),
                call,
                number,
                toTag.isEmpty() ? "" : ";tag=" + toTag,
                call,
                number,
                method)
        + finish(lines);
  }

  /** A request in the dialog that a request of the gateway's made. */
  String requestAfter(String first, String method, int number, String... lines) {
    return request(method, header(first, "Call-ID"), number, tag(first, "From"), lines);
  }

  static String response(String request, int status, String... lines) {
    String echoed =
        request
            .lines()
            .filter(line -> line.matches("(Via|From|To|Call-ID|CSeq):.*"))
            .map(line -> line.startsWith("To:") && !line.contains("tag=") ? line + ";tag=a" : line)
            .collect(Collectors.joining("\r\n"));
    return "SIP/2.0 " + status + " X\r\n" + echoed + "\r\n" + finish(lines);
  }

  /** Header lines, and a body after any empty one. */
  private static String finish(String... lines) {
    StringBuilder head = new StringBuilder();
    String body = "";
    for (int i = 0; i < lines.length; i++) {
      if (lines[i].isEmpty()) {
        body = lines[++i];
      } else {
        head.append(lines[i]).append("\r\n");
      }
    }
    return head + "l: " + body.length() + "\r\n\r\n" + body;
  }

  static String header(String message, String name) {
    Matcher line = Pattern.compile("(?m)^" + name + ": (.*)$").matcher(message);
    assertThat(line.find()).as("%s in %s", name, message).isTrue();
    return line.group(1);
  }

  static String tag(String message, String name) {
    return header(message, name).replaceFirst(".*;tag=", "");
  }

  Socket connect(SipAddress to) throws IOException {
    Socket tcp = new Socket(to.resolve().getAddress(), to.port(), socket.getLocalAddress(), 0);
    tcp.setSoTimeout(PATIENCE_MILLIS);
    tcp.setTcpNoDelay(true);
    return tcp;
  }

  /** Reads a message that has no body. */
  static String readHead(Socket tcp) throws IOException {
    InputStream in = tcp.getInputStream();
    StringBuilder head = new StringBuilder();
    while (head.indexOf("\r\n\r\n") < 0) {
      int octet = in.read();
      assertThat(octet).as("the stream after %s", head).isNotNegative();
      head.append((char) octet);
    }
    return head.toString();
  }

  @Override
  public void close() {
    socket.close();
  }
}
