package org.segy.lab.calls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** A SIP message as it is on the wire, one character for each octet. */
public record SipText(String text) {
  static SipText of(String startLine, List<String> headers, String body) {
    String lines = String.join("\r\n", headers);
    return new SipText(
        startLine + "\r\n" + lines + "\r\nContent-Length: " + body.length() + "\r\n\r\n" + body);
  }

  static SipText read(InputStream in) throws IOException {
    StringBuilder head = new StringBuilder();
    while (head.indexOf("\r\n\r\n", Math.max(0, head.length() - 4)) < 0) {
      int octet = in.read();
      if (octet < 0) {
        throw new EOFException();
      }
      head.append((char) octet);
    }
    int length = Integer.parseInt(new SipText(head.toString()).header("Content-Length"));
    return new SipText(head + new String(in.readNBytes(length), ISO_8859_1));
  }

  /** The first group of a pattern's first match. */
  public static Optional<String> find(String pattern, String text) {
    return Pattern.compile(pattern, Pattern.MULTILINE)
        .matcher(text)
        .results()
        .findFirst()
        .map(match -> match.group(1));
  }

  /** Zero for a request. */
  public int status() {
    return text.startsWith("SIP/2.0 ") ? Integer.parseInt(text.substring(8, 11)) : 0;
  }

  public boolean isRequest(String method) {
    return text.startsWith(method + " ");
  }

  /** Empty if there is no such header. */
  public String header(String name) {
    String label = "\r\n" + name + ": ";
    int at = head().indexOf(label);
    return at < 0 ? "" : text.substring(at + label.length(), text.indexOf("\r\n", at + 2));
  }

  public String head() {
    return text.substring(0, text.indexOf("\r\n\r\n"));
  }

  public String body() {
    return text.substring(head().length() + 4);
  }

  byte[] octets() {
    return text.getBytes(ISO_8859_1);
  }
}
