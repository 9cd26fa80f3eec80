package org.segy.gateway.sip;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.ProtocolException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The octets of one message (RFC 3261 18.3), found before any parsing so that a bad one is skipped.
 */
final class Frame {
  static final int MAX_OCTETS = 256 << 10;

  private static final int MAX_HEAD = 32 << 10;
  private static final long MAX_SKIPPED = 16 << 20;
  private static final Pattern LENGTH =
      Pattern.compile("(?im)^(?:content-length|l)[ \t]*:\\s*(.*)$", Pattern.UNIX_LINES);
  private static final Pattern ECHOED =
      Pattern.compile("(?i)(?:via|v|from|f|to|t|call-id|i|cseq)[ \t]*:[ -~]+");

  private final String head;
  private final byte[] body;
  private final boolean oversized;

  private Frame(String head, byte[] body, boolean oversized) {
    this.head = head;
    this.body = body;
    this.oversized = oversized;
  }

  /**
   * Reads a message from a stream.
   *
   * @throws IOException if there is no telling where the next one starts
   */
  static Frame read(InputStream in) throws IOException {
    return read(in, false);
  }

  static Frame ofDatagram(byte[] octets, int length) throws IOException {
    return read(new ByteArrayInputStream(octets, 0, length), true);
  }

  private static Frame read(InputStream in, boolean datagram) throws IOException {
    byte[] octets = readHead(in);
    String head = new String(octets, UTF_8).stripLeading();
    List<String> lengths =
        LENGTH.matcher(head).results().map(found -> found.group(1).strip()).distinct().toList();
    if (lengths.isEmpty()) {
      return new Frame(head, datagram ? in.readAllBytes() : new byte[0], false);
    } else if (lengths.size() > 1 || !lengths.get(0).matches("\\d{1,18}")) {
      throw new ProtocolException("Content-Length is not one number");
    }
    long length = Long.parseLong(lengths.get(0));
    if (length > MAX_SKIPPED) {
      throw new ProtocolException("Content-Length is beyond reason");
    } else if (octets.length + length > MAX_OCTETS) {
      skip(in, length);
      return new Frame(head, new byte[0], true);
    }
    byte[] body = in.readNBytes((int) length);
    if (body.length < length) {
      throw endsEarly();
    }
    return new Frame(head, body, false);
  }

  private static void skip(InputStream in, long length) throws IOException {
    try {
      in.skipNBytes(length);
    } catch (EOFException e) {
      throw endsEarly();
    }
  }

  private static EOFException endsEarly() {
    return new EOFException("the body is shorter than Content-Length");
  }

  private static byte[] readHead(InputStream in) throws IOException {
    ByteArrayOutputStream head = new ByteArrayOutputStream(1024);
    for (int newlines = 0; newlines < 2; ) {
      int octet = in.read();
      if (octet < 0) {
        throw new EOFException("the headers do not end");
      } else if (head.size() == MAX_HEAD) {
        throw new ProtocolException("the headers are longer than 32 KiB");
      }
      head.write(octet);
      newlines = octet == '\n' ? newlines + 1 : octet == '\r' ? newlines : 0;
    }
    return head.toByteArray();
  }

  /** The start line and headers. */
  String head() {
    return head;
  }

  byte[] body() {
    return body;
  }

  /** Whether the body was too long, and has been skipped. */
  boolean isOversized() {
    return oversized;
  }

  int size() {
    return head.length() + body.length;
  }

  /** A response made with no parser and no state, if this looks like a request that takes one. */
  Optional<byte[]> rejection(String statusAndReason) {
    List<String> echoed = head.lines().skip(1).filter(ECHOED.asMatchPredicate()).toList();
    if (head.startsWith("SIP/") || head.startsWith("ACK ") || echoed.isEmpty()) {
      return Optional.empty();
    }
    String response =
        echoed.stream()
            .collect(
                Collectors.joining(
                    "\r\n",
                    "SIP/2.0 " + statusAndReason + "\r\n",
                    "\r\nContent-Length: 0\r\n\r\n"));
    return Optional.of(response.getBytes(UTF_8));
  }
}
