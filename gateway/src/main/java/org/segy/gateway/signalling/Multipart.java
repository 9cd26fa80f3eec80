package org.segy.gateway.signalling;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** Splits and joins multipart bodies (RFC 2046 5.1) without changing an octet of any part. */
public final class Multipart {
  private static final int MAX_PARTS = 32;
  private static final int MAX_BOUNDARY = 200;
  private static final Pattern END_OF_HEADERS = Pattern.compile("(?:\\A|\r?\n)(?:\r?\n|\\z)");

  private Multipart() {}

  /** The parts of a body. One that is not multipart is its own only part. */
  public static List<Body> split(Body body) throws RefusedException {
    if (body.isEmpty()) {
      return List.of();
    } else if (!body.mediaType().startsWith("multipart/")) {
      return List.of(body);
    }
    String boundary = body.contentType().parameter("boundary").orElse("");
    if (boundary.isEmpty() || boundary.length() > MAX_BOUNDARY) {
      throw malformed("has no usable boundary");
    }
    // ISO 8859-1 maps octets to characters and back, one for one.
    return split(new String(body.octets(), ISO_8859_1), Pattern.quote("--" + boundary));
  }

  private static List<Body> split(String text, String dashBoundary) throws RefusedException {
    Matcher first = Pattern.compile("(?:\\A|\n)" + dashBoundary + "[ \t]*+(\r?\n)").matcher(text);
    if (!first.find()) {
      throw malformed("does not contain its boundary");
    }
    // The first delimiter shows the sender's line ending, so a last CR in a binary part is kept.
    String eol = first.group(1);
    Matcher next =
        Pattern.compile(eol + dashBoundary + "(?:(--)[ \t]*+(?:\r?\n|\\z)|[ \t]*+" + eol + ")")
            .matcher(text);
    List<Body> parts = new ArrayList<>();
    for (int start = first.end(); next.find(start); start = next.end()) {
      if (parts.size() == MAX_PARTS) {
        throw malformed("has more than " + MAX_PARTS + " parts");
      }
      parts.add(part(text.substring(start, next.start())));
      if (next.group(1) != null) {
        return List.copyOf(parts);
      }
    }
    throw malformed("ends before its closing boundary");
  }

  private static Body part(String text) throws RefusedException {
    Matcher gap = END_OF_HEADERS.matcher(text);
    if (!gap.find()) {
      throw malformed("has a part with no empty line after its headers");
    }
    Headers headers =
        Headers.parse(new String(text.substring(0, gap.start()).getBytes(ISO_8859_1), UTF_8));
    byte[] octets = text.substring(gap.end()).getBytes(ISO_8859_1);
    if (headers.lists("Content-Transfer-Encoding", "base64")) {
      try {
        octets = Base64.getMimeDecoder().decode(octets);
      } catch (IllegalArgumentException e) {
        throw malformed("has a part that is not the base64 it claims to be");
      }
    }
    return new Body(headers.without("Content-Transfer-Encoding", "Content-Length"), octets);
  }

  /** One body for the parts. A lone part is sent as it is. */
  public static Body join(List<Body> parts) {
    if (parts.size() <= 1) {
      return parts.isEmpty() ? Body.NONE : parts.get(0);
    }
    // Random, so that nobody can plant it in a part.
    String boundary = UUID.randomUUID().toString().replace("-", "");
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (Body part : parts) {
      out.writeBytes(("--" + boundary + "\r\n" + part.headers().encode() + "\r\n").getBytes(UTF_8));
      out.writeBytes(part.octets());
      out.writeBytes("\r\n".getBytes(UTF_8));
    }
    out.writeBytes(("--" + boundary + "--\r\n").getBytes(UTF_8));
    return Body.of("multipart/mixed;boundary=" + boundary, out.toByteArray());
  }

  /** The only part of a type. Two would let two readers disagree, so they are refused. */
  public static Optional<Body> find(List<Body> parts, String mediaType) throws RefusedException {
    List<Body> found = parts.stream().filter(part -> part.is(mediaType)).toList();
    if (found.size() > 1) {
      throw malformed("has more than one " + mediaType + " part");
    }
    return found.stream().findFirst();
  }

  private static RefusedException malformed(String fault) {
    return new RefusedException(Refusal.MALFORMED, "the multipart body " + fault);
  }
}
